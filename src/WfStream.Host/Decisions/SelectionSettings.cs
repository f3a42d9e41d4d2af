using System.Globalization;
using System.Text.RegularExpressions;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Releasing;
using WfStream.Host.Settings;

namespace WfStream.Host.Decisions;

/// <summary>The settings by which <c>release</c> selects records.</summary>
internal static partial class SelectionSettings
{
    private static readonly string[] TimeFormats =
        ["yyyy-MM-ddK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mmK",
            "yyyy-MM-dd HH:mm:ss.FFFFFFFK"];

    private static readonly Setting<DateTimeOffset> Since = Setting.Of(
        "since", "TIME", "Release records from this record time on: 2030-01-02T15:04, in UTC unless "
        + "it has an offset, or 2h for so long ago.", null, Time);

    private static readonly Setting<DateTimeOffset> Until = Setting.Of(
        "until", "TIME", "Release records from before this record time.", null, Time);

    private static readonly Setting<IReadOnlyList<OffsetSpan>?> Offsets = new(
        "offsets",
        "Release these input offsets: 0:100-200 in partition 0, 0:150 alone, 0:100- to the end, or 100-200 in every partition.",
        null,
        texts => [.. texts.Select(Span)])
    {
        Placeholder = "P:FIRST-LAST",
        Shape = SettingShape.List,
    };

    private static readonly Setting<string?> Field = Setting.Text(
        "field", "NAME", "Release records whose field most to blame is this one.");

    private static readonly Setting<string?> Reason = Setting.Text(
        "reason", "CODE", "Release records that were rejected for this reason.");

    public static IReadOnlyList<Setting> All => [Since, Until, Offsets, Field, Reason];

    public static Selection Read(SettingValues values) => values.Given(Since) >= values.Given(Until)
        ? throw new SettingException($"{Since.Flag} must be earlier than {Until.Flag}.")
        : new Selection
        {
            Since = values.Given(Since),
            Until = values.Given(Until),
            Offsets = values.Get(Offsets),
            Field = values.Get(Field),
            Reason = values.Get(Reason),
        };

    private static DateTimeOffset Time(string text)
    {
        if (DateTimeOffset.TryParseExact(
            text.Trim(), TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time))
        {
            return time;
        }

        try
        {
            return DateTimeOffset.UtcNow - SettingText.Duration(text);
        }
        catch (FormatException)
        {
            throw new FormatException("must be a time such as 2030-01-02T15:04:05Z, or up to 24d ago, such as 2h");
        }
    }

    private static OffsetSpan Span(string text)
    {
        var parts = SpanPattern().Match(text).Groups;
        long? first = Number("first"), last = parts["dash"].Success ? Number("last") ?? long.MaxValue : first;
        return first <= last
            ? new OffsetSpan((int?)Number("partition"), first.Value, last.Value)
            : throw new FormatException("must be offsets such as 0:100-200, with the lower one first");

        long? Number(string name) => parts[name].Success ? long.Parse(parts[name].Value, CultureInfo.InvariantCulture) : null;
    }

    [GeneratedRegex("^((?<partition>[0-9]{1,9}):)?(?<first>[0-9]{1,18})((?<dash>-)(?<last>[0-9]{1,18})?)?$")]
    private static partial Regex SpanPattern();
}
