using System.IO.Compression;
using System.Text;
using WfStream.Actors.Decoding;
using WfStream.Actors.Storage;

namespace WfStream.Actors.State;

/// <summary>
/// The stored form of a field choice, in <see cref="BinaryWriter"/>'s encoding and compressed with zlib: whether it is
/// provisional, the count and the names, then the count and each note's field, whether it is chosen, and why.
/// The first release ended there and reads no further. A section on series and times follows, and one on the rest of
/// the record.
/// </summary>
internal static class StoredFields
{
    private const byte SectionFollows = 1;

    public static byte[] Write(FieldChoice choice)
    {
        using var bytes = new MemoryStream();
        using (var writer = new BinaryWriter(new ZLibStream(bytes, CompressionLevel.Optimal)))
        {
            writer.Write(choice.IsProvisional);
            WriteList(writer, choice.Names);
            writer.Write(choice.Notes.Count);
            foreach (var note in choice.Notes)
            {
                writer.Write(note.Field);
                writer.Write(note.Chosen);
                writer.Write(note.Why);
            }

            WriteSeries(writer, choice);
            WriteRoles(writer, choice);
        }

        return bytes.ToArray();
    }

    /// <summary>The choice, or null if the payload is not one.</summary>
    public static FieldChoice? Read(byte[] payload)
    {
        using var reader = new BinaryReader(new ZLibStream(new MemoryStream(payload), CompressionMode.Decompress));
        try
        {
            bool isProvisional = reader.ReadBoolean();
            var names = ReadList(reader, reader.ReadString);
            var notes = ReadList(reader, () => new FieldNote(reader.ReadString(), reader.ReadBoolean(), reader.ReadString()));
            var choice = new FieldChoice(names, notes, isProvisional);
            choice = HasSection(reader) ? ReadSeries(reader, choice) : choice;
            return HasSection(reader) ? ReadRoles(reader, choice) : choice;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or FormatException)
        {
            return null;
        }
    }

    /// <summary>Stands for what a baseline means: its columns, and what its group's name is the value of.</summary>
    public static uint Fingerprint(IEnumerable<string> fields, string? grouping) =>
        StateEnvelope.Checksum(Encoding.UTF8.GetBytes(string.Join('\0', fields.Prepend(grouping))));

    private static void WriteSeries(BinaryWriter writer, FieldChoice choice)
    {
        writer.Write(SectionFollows);
        writer.Write(choice.Grouping ?? "");
        writer.Write(choice.IsGroupingGiven);
        writer.Write(choice.Metric ?? "");
        writer.Write(choice.Time is not null);
        if (choice.Time is { } time)
        {
            writer.Write(time.Path);
            writer.Write(time.CountsPerSecond);
            writer.Write(time.IsDayFirst);
        }
    }

    private static FieldChoice ReadSeries(BinaryReader reader, FieldChoice choice) => choice with
    {
        Grouping = ReadOptional(reader),
        IsGroupingGiven = reader.ReadBoolean(),
        Metric = ReadOptional(reader),
        Time = reader.ReadBoolean() ? new TimeField(reader.ReadString(), reader.ReadDouble(), reader.ReadBoolean()) : null,
    };

    private static void WriteRoles(BinaryWriter writer, FieldChoice choice)
    {
        writer.Write(SectionFollows);
        writer.Write((byte)choice.Scope);
        WriteList(writer, choice.Texts);
        WriteList(writer, choice.Lists);
        writer.Write(choice.Time is { IsJudged: true });
        foreach (var note in choice.Notes)
        {
            writer.Write(note.Role ?? "");
        }
    }

    private static FieldChoice ReadRoles(BinaryReader reader, FieldChoice choice) => choice with
    {
        Scope = (ChoiceScope)reader.ReadByte(),
        Texts = ReadList(reader, reader.ReadString),
        Lists = ReadList(reader, reader.ReadString),
        Time = reader.ReadBoolean() && choice.Time is { } time ? time with { IsJudged = true } : choice.Time,
        Notes = [.. choice.Notes.Select(note => note with { Role = ReadOptional(reader) })],
    };

    private static void WriteList(BinaryWriter writer, IReadOnlyList<string> texts)
    {
        writer.Write(texts.Count);
        foreach (string text in texts)
        {
            writer.Write(text);
        }
    }

    private static bool HasSection(BinaryReader reader) => reader.BaseStream.ReadByte() == SectionFollows;

    private static string? ReadOptional(BinaryReader reader) => reader.ReadString() is { Length: > 0 } text ? text : null;

    private static List<T> ReadList<T>(BinaryReader reader, Func<T> read)
    {
        var list = new List<T>();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            list.Add(read());
        }

        return list;
    }
}
