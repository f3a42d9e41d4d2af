namespace WfStream.Host.Terminals;

/// <summary>Keeps text that may come from a record, such as a field's name, from steering the terminal.</summary>
internal static class Printable
{
    /// <summary>The text with every control character but the line break replaced.</summary>
    public static string Lines(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '\uFFFD' : c));
}
