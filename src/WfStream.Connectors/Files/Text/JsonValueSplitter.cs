using System.Buffers;
using WfStream.Actors.Errors;

namespace WfStream.Connectors.Files.Text;

/// <summary>
/// The elements of a JSON array, or values that follow one another over several lines each. It only matches brackets,
/// so that an element with a flaw inside is one verdict and not the end of the file.
/// </summary>
internal sealed class JsonValueSplitter(string name, bool isArray) : IRecordSplitter
{
    private static readonly SearchValues<byte> Structural = SearchValues.Create("\"{}[]"u8);
    private static readonly SearchValues<byte> ScalarEnds = SearchValues.Create(",]\r\n"u8);

    private bool isClosed;

    public static ReadOnlySpan<byte> WhiteSpace => " \t\r\n"u8;

    /// <summary>The length of the value that starts the text, or 0 if it does not end within it.</summary>
    public static int ValueLength(ReadOnlySpan<byte> text)
    {
        if (text[0] is not ((byte)'{' or (byte)'[' or (byte)'"'))
        {
            return text[1..].IndexOfAny(ScalarEnds) + 1;
        }

        var depth = 0;
        for (var at = 0; text[at..].IndexOfAny(Structural) is >= 0 and var next;)
        {
            at += next + 1;
            if (text[at - 1] != '"')
            {
                depth += text[at - 1] is (byte)'{' or (byte)'[' ? 1 : -1;
            }
            else if ((at = EndOfString(text, at)) == 0)
            {
                break;
            }

            if (depth == 0)
            {
                return at;
            }
        }

        return 0;
    }

    public Piece Next(ReadOnlySpan<byte> text, bool isAtEnd)
    {
        var start = text.IndexOfAnyExcept(WhiteSpace);
        if (isClosed || (isArray && start >= 0 && text[start] == ']'))
        {
            isClosed = true;
            return new(PieceKind.Closing, text.Length);
        }

        if (start >= 0 && text[start] == ',')
        {
            return new(isArray ? PieceKind.Separator : PieceKind.Filler, start + 1);
        }

        var length = start < 0 ? 0 : ValueLength(text[start..]);
        if (length > 0 || !isAtEnd)
        {
            return new(PieceKind.Record, length > 0 ? start + length : 0);
        }

        return isArray ? throw Unclosed(name) : new(start < 0 ? PieceKind.Filler : PieceKind.Record, text.Length);
    }

    public static StageException Unclosed(string name) =>
        new($"{name} is a JSON array that never closes: it was cut short, or a bracket or a quote in it has no partner.");

    private static int EndOfString(ReadOnlySpan<byte> text, int at)
    {
        for (; at < text.Length && text[at..].IndexOfAny((byte)'"', (byte)'\\') is >= 0 and var next; at += 2)
        {
            at += next;
            if (text[at] == '"')
            {
                return at + 1;
            }
        }

        return 0;
    }
}
