using WfStream.Actors.Errors;
using WfStream.Connectors.Files.Access;
using WfStream.Connectors.Formats;

namespace WfStream.Host.Settings;

/// <summary>How a file is read. Most files need none of these.</summary>
internal static class FileSettings
{
    public static readonly Setting<string?> Label = Setting.Text(
        "label", "FIELD", "A field that is 1 or true for bad records. It is not judged, and the summary scores the verdicts against it.");

    public static readonly Setting<string?> TimeField = Setting.Text(
        "time-field", "FIELD", "The field that gives a file's records their time: ISO 8601, or a count since the Unix epoch.");

    public static readonly Setting<byte> Delimiter = Setting.Of(
        "delimiter", "CHAR",
        "What separates CSV cells: one character, or comma, semicolon, tab, pipe or space. By default it is detected.",
        null, ReadDelimiter);

    public static readonly Setting<DecimalMark> Decimal = Setting.Choice<DecimalMark>(
        "decimal", "The decimal mark of CSV numbers. By default it is detected.", null);

    public static readonly Setting<bool> Header = Setting.Of(
        "header", "yes|no", "Whether the first CSV row holds names. By default it is detected.", null, SettingText.Boolean);

    public static readonly Setting<int> SkipLines = Setting.Integer(
        "skip-lines", "The lines of title above a CSV table. By default they are detected.", null, max: 900);

    internal enum DecimalMark
    {
        Point,
        Comma,
    }

    public static IReadOnlyList<Setting> All => [Label, TimeField, .. Csv];

    private static IReadOnlyList<Setting> Csv => [Delimiter, Decimal, Header, SkipLines];

    public static FileHints Read(SettingValues values)
    {
        var format = values.Get(FormatSettings.Format);
        if (format is FormatName.Avro or FormatName.Protobuf)
        {
            throw new SettingException(
                $"--format {format.ToString().ToLowerInvariant()} is for topics. A file's records are csv, json, influx or parquet.");
        }

        values.Refuse(
            "is for CSV, which --format contradicts",
            format is FormatName.Json or FormatName.Parquet or FormatName.Influx ? Csv : []);
        return new FileHints
        {
            Format = Csv.Any(values.IsSet) ? FormatName.Csv : format,
            Delimiter = values.Given(Delimiter),
            DecimalComma = HasDecimalComma(values),
            HasHeader = values.Given(Header),
            SkipLines = values.Given(SkipLines),
        };
    }

    /// <summary>
    /// A baseline may be in another form than the input, so it shares only the decimal mark, which its cells may not
    /// show.
    /// </summary>
    public static FileHints ForBaseline(SettingValues values) => new() { DecimalComma = HasDecimalComma(values) };

    private static bool? HasDecimalComma(SettingValues values) => values.Given(Decimal) is { } mark ? mark == DecimalMark.Comma : null;

    private static byte ReadDelimiter(string text) => (byte)(text switch
    {
        "comma" => ',',
        "semicolon" => ';',
        "tab" or "\\t" => '\t',
        "pipe" => '|',
        "space" => ' ',
        [var one] when char.IsAscii(one) && !char.IsAsciiLetterOrDigit(one) && one is not ('"' or '\r' or '\n') => one,
        _ => throw new FormatException("must be one punctuation mark, or comma, semicolon, tab, pipe or space"),
    });
}
