using System.Text;
using System.Text.Unicode;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Incidents;

/// <summary>Something about a record that may explain a fault: a text field's value, its key or its group.</summary>
internal sealed record Trait(string Source, string? Field, string Value)
{
    public const string FromField = "field";
    public const string FromGroup = "group";
    public const string FromKey = "key";

    private const int MostFields = 32;

    public static List<Trait> Of(JudgedWindow window, int row)
    {
        var traits = new List<Trait>();
        foreach (var (field, value) in TextOf(window, row))
        {
            // A burst shares its time with nothing else, which is true and explains nothing.
            bool isDate = value is [>= '1' and <= '2', >= '0' and <= '9', _, _, '-' or '/', _, _, '-' or '/', _, _, ..];
            if (!isDate && !IsTime(window.Decoded.Fields, field) && traits.Count < MostFields)
            {
                traits.Add(new Trait(FromField, Words.Short(field), Words.Short(value)));
            }
        }

        if (window.Decoded.Groups?[row] is { Length: > 0 } group)
        {
            traits.Add(new Trait(FromGroup, null, Words.Short(group)));
        }

        if (window.Window.Records.Span[row].Key is { Length: > 0 } key)
        {
            traits.Add(new Trait(FromKey, null, Words.OneLine(Quote(key, 80))));
        }

        return traits;
    }

    public static IReadOnlyList<KeyValuePair<string, string>> TextOf(JudgedWindow window, int row) =>
        window.Decoded.Bypasses[row]?.Reason is Reasons.Undecodable or Reasons.OverLimit or Reasons.Tombstone
            ? []
            : window.TextOf(window.Window.Records.Span[row]);

    /// <summary>The start of some bytes: as text if they are text, and otherwise in hexadecimal.</summary>
    public static string Quote(ReadOnlySpan<byte> bytes, int length)
    {
        var start = bytes[..Math.Min(bytes.Length, length * 4)];
        return Words.Cut(Utf8.IsValid(bytes) && !start.ContainsAnyInRange<byte>(0, 6) ? Encoding.UTF8.GetString(start) : $"0x{Convert.ToHexStringLower(start)}", length);
    }

    private static bool IsTime(FieldChoice choice, string field) =>
        field == choice.Time?.Path || choice.Notes.Any(note => note.Role == "time" && note.Field == field);
}
