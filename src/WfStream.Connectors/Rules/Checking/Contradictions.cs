using System.Text;
using WfStream.Actors.Errors;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Rules.Model;

namespace WfStream.Connectors.Rules.Checking;

/// <summary>Finds the rules of one field that cannot all hold.</summary>
internal static class Contradictions
{
    public static void Refuse(IReadOnlyList<FieldRule> rules)
    {
        foreach (var one in rules)
        {
            foreach (var other in rules)
            {
                if (Between(one, other) is { } problem)
                {
                    var where = one.Source == other.Source ? one.Source : $"{one.Source} and {other.Source}";
                    throw new SettingException($"The rules for '{one.Path}' ({where}) contradict each other: {problem}.");
                }
            }
        }
    }

    private static string? Between(FieldRule one, FieldRule other)
    {
        if (one.Min is { } min && other.Max is { } max
            && (min.Value > max.Value || (min.Value == max.Value && (min.IsExclusive || max.IsExclusive))))
        {
            return $"no value lies between the minimum {min.Text} and the maximum {max.Text}";
        }

        if (one.MinLength > other.MaxLength)
        {
            return $"no length lies between {one.MinLength} and {other.MaxLength}";
        }

        if (one.Trust is var (low, high) && (low > other.Max?.Value || high < other.Min?.Value))
        {
            return $"the trusted range from {low} to {high} lies outside the bounds";
        }

        if (one.Types != ValueTypes.Any && other.Types != ValueTypes.Any && (Widen(one.Types) & other.Types) == 0)
        {
            return $"it cannot be both {FieldRule.Spell(one.Types)} and {FieldRule.Spell(other.Types)}";
        }

        if (one.Values is not { Count: > 0 } values)
        {
            return null;
        }

        // A later rule may narrow a contract's list, but a rule that refuses a value of its own is a slip.
        var test = new ValueTest(other);
        var refused =
            values.Where(value => test.Of(ValueKind.PointCell, Encoding.UTF8.GetBytes(value.Text)).IsBroken).ToList();
        var isSlip = ReferenceEquals(one, other) && !one.IsStrict ? refused.Count > 0 : refused.Count == values.Count;
        return isSlip ? $"the allowed value '{refused[0].Text}' is refused by another clause" : null;
    }

    private static ValueTypes Widen(ValueTypes types)
    {
        const ValueTypes Numbers = ValueTypes.Number | ValueTypes.Integer | ValueTypes.Time;
        const ValueTypes Texts = ValueTypes.Text | ValueTypes.Time;
        return types | ((types & Numbers) != 0 ? Numbers : 0) | ((types & Texts) != 0 ? Texts : 0);
    }
}
