using System.Text;
using System.Text.RegularExpressions;
using WfStream.Actors.Decoding;
using WfStream.Actors.Errors;
using WfStream.Actors.Incidents;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Rules.Expressions;
using WfStream.Connectors.Rules.Model;
using WfStream.Host.Settings;

namespace WfStream.Host.Rules;

/// <summary>Reads <c>rules</c> and <c>checks</c> in a settings file.</summary>
internal static partial class RuleSection
{
    private static readonly string[] Clauses =
        ["required", "type", "min", "max", "values", "pattern", "min-length", "max-length", "trust"];

    [GeneratedRegex(@"^[\p{L}\p{N}_][\p{L}\p{N}_ -]{0,79}\z")]
    private static partial Regex CheckName { get; }

    public static FieldRule ReadRule(YamlPlace field)
    {
        if (!field.IsMapping || !field.Members.Any())
        {
            throw field.Wrong("must hold clauses, such as {min: 0, max: 10}");
        }

        var rule = new FieldRule(
            field.Key, field.Source)
        { Within = RulePath.ElementOf(field.Key), Types = ReadType(field["type"]) };
        foreach (var clause in field.Members)
        {
            rule = clause.Key switch
            {
                _ when !Clauses.Contains(clause.Key) => throw Unknown(clause),
                _ when clause.IsNull => throw clause.Wrong("has no value"),
                "required" => rule with { IsRequired = clause.Boolean, IsOptional = !clause.Boolean },
                "min" => rule with { Min = ReadLimit(clause, rule.Types == ValueTypes.Time) },
                "max" => rule with { Max = ReadLimit(clause, rule.Types == ValueTypes.Time) },
                "values" when ReadValues(clause.Items) is [_, ..] values => rule with { Values = values },
                "values" => throw clause.Wrong("allows no value"),
                "pattern" => rule with { Pattern = clause.Read(Patterns.Compile) },
                "min-length" => rule with { MinLength = clause.Count },
                "max-length" => rule with { MaxLength = clause.Count },
                "trust" => rule with { Trust = ReadRange(clause) },
                _ => rule,
            };
        }

        return rule switch
        {
            { IsRequired: true } when rule.Path.Contains('*') =>
                throw field.Wrong("cannot be required, as * names no one field"),
            { HasBounds: true, Types: ValueTypes.Text or ValueTypes.Boolean } =>
                throw field.Wrong("has bounds, which its type contradicts"),
            _ => rule,
        };
    }

    public static NamedCheck ReadCheck(YamlPlace check)
    {
        if (!CheckName.IsMatch(check.Key))
        {
            throw check.Wrong("is no name for a check: use up to 80 letters, digits, spaces, - and _");
        }

        if (CheckNames.Meanings.ContainsKey(check.Key) || check.Key == CheckNames.Empty)
        {
            throw check.Wrong("is the name of one of WfStream's own checks: choose another");
        }

        // YAML takes a leading ! for a tag, and would drop the negation.
        if (!check.Node.Tag.IsEmpty || check.IsMapping || check.IsList)
        {
            throw check.Wrong("must be one expression: put it in quotes");
        }

        try
        {
            return new NamedCheck(check.Key, Expression.Compile(check.Text), check.Source);
        }
        catch (FormatException error)
        {
            throw new SettingException($"The check {check.Key} ({check.Source}) does not compile: {error.Message}.");
        }
    }

    public static Limit ReadLimit(YamlPlace clause, bool isTime)
    {
        double value = isTime
            ? TimeText.Read(new TimeField(""), ValueKind.Text, Encoding.UTF8.GetBytes(clause.Text))
            : clause.Number;
        return double.IsNaN(value)
            ? throw clause.Wrong($"must be a time, such as 2024-03-01, not '{clause.Text}'")
            : new Limit(value, clause.Text);
    }

    /// <summary>A null among them is left out: whether a field may be empty is another clause.</summary>
    public static List<AllowedValue> ReadValues(IEnumerable<YamlPlace> items) =>
    [
        .. items.Where(item => !item.IsNull).Select(item => item switch
        {
            { IsPlain: false } or { Text: ['0', >= '0' and <= '9', ..] } => new AllowedValue(item.Text, ValueTypes.Text),
            _ when bool.TryParse(item.Text, out bool truth) => new AllowedValue(item.Text, ValueTypes.Boolean, truth ? 1 : 0),
            _ when SettingText.TryNumber(item.Text, out double number) =>
                new AllowedValue(item.Text, ValueTypes.Number, number),
            _ => new AllowedValue(item.Text, ValueTypes.Text),
        }),
    ];

    private static ValueTypes ReadType(YamlPlace? type) => type?.Text switch
    {
        null => ValueTypes.Any,
        "text" or "string" => ValueTypes.Text,
        "number" => ValueTypes.Number,
        "integer" => ValueTypes.Integer,
        "boolean" => ValueTypes.Boolean,
        "time" => ValueTypes.Time,
        _ => throw type.Wrong($"must be one of text, number, integer, boolean, time, not '{type.Text}'"),
    };

    private static (double, double) ReadRange(YamlPlace range) =>
        range.IsList && range.Items.Select(end => end.Number).ToList() is [var low, var high] && low <= high
            ? (low, high)
            : throw range.Wrong("must be a low and a high number, such as [0, 300]");

    private static SettingException Unknown(YamlPlace clause)
    {
        string? near = NearMiss.Among(Clauses, clause.Key)
            ?? Array.Find(Clauses, known => clause.Key.StartsWith(known, StringComparison.Ordinal));
        string hint = near is null ? "" : $"Did you mean {near}? ";
        return clause.Wrong($"is not a clause of a rule. {hint}There are {string.Join(", ", Clauses)}");
    }
}
