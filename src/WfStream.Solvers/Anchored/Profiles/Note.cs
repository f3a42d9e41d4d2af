namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// What a check wants to remember about a series, such as a fault that it holds. It is stored with the series, so
/// a check that changes the meaning of its numbers must still read the old ones.
/// </summary>
internal sealed record Note(string Check, double[] Numbers, string[] Names)
{
    public static Note? Find(Note[] notes, string check)
    {
        foreach (var note in notes)
        {
            if (note.Check == check)
            {
                return note;
            }
        }

        return null;
    }

    /// <summary>The notes with another, or none, in place of a check's.</summary>
    public static Note[] Replace(Note[] notes, string check, Note? note)
    {
        var others = Array.FindAll(notes, other => other.Check != check);
        return note is null ? others : [.. others, note];
    }

    public static void Write(BinaryWriter writer, Note[] notes)
    {
        writer.Write7BitEncodedInt(notes.Length);
        foreach (var note in notes)
        {
            note.Write(writer);
        }
    }

    /// <summary>Most series have none, and share the empty list.</summary>
    public static Note[] Read(BinaryReader reader) => reader.ReadList(() =>
        new Note(reader.ReadString(), reader.ReadList(reader.ReadDouble), reader.ReadList(reader.ReadString))) is [_, ..] notes
        ? notes
        : [];

    private void Write(BinaryWriter writer)
    {
        writer.Write(Check);
        writer.WriteList(Numbers, writer.Write);
        writer.WriteList(Names, writer.Write);
    }
}
