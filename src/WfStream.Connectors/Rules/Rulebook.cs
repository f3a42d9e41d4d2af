using WfStream.Actors.Errors;
using WfStream.Connectors.Rules.Checking;
using WfStream.Connectors.Rules.Expressions;
using WfStream.Connectors.Rules.Model;

namespace WfStream.Connectors.Rules;

/// <summary>All that the user has said must hold, from the settings file and from a contract.</summary>
internal sealed class Rulebook
{
    /// <summary>Throws a <see cref="SettingException"/> if no value could keep the rules of some field.</summary>
    public Rulebook(IReadOnlyList<FieldRule> rules, IReadOnlyList<NamedCheck> checks)
    {
        (Rules, Checks) = (rules, checks);
        foreach (var field in rules.GroupBy(rule => rule.Path))
        {
            Contradictions.Refuse([.. field]);
        }
    }

    public static Rulebook Empty { get; } = new([], []);

    public IReadOnlyList<FieldRule> Rules { get; }

    public IReadOnlyList<NamedCheck> Checks { get; }

    /// <summary>The clauses of the contract that are not enforced, each with its line.</summary>
    public IReadOnlyList<string> Unenforced { get; init; } = [];

    public bool IsEmpty => Rules.Count == 0 && Checks.Count == 0;

    public bool CanBreak => Checks.Count > 0 || Rules.Any(rule => rule.CanBreak);

    /// <summary>A field's trusted range. The longest path that names the field wins.</summary>
    public (double Low, double High)? TrustOf(string path) => Rules
        .Where(rule => rule.Trust is not null && RulePath.Between(rule.Path, path) != Kinship.None)
        .MaxBy(rule => rule.Path.Length)?.Trust;

    /// <summary>By each path that is named, its clauses and the checks that read it.</summary>
    public Dictionary<string, string[]> Describe() => Rules
        .SelectMany(rule => rule.Describe().Select(clause => (rule.Path, Clause: clause)))
        .Concat(
            Checks.SelectMany(check => check.Expression.Inputs.Select(input => (input.Path, Clause: $"check {check.Name}"))))
        .Where(each => each.Path != "")
        .GroupBy(each => each.Path, each => each.Clause)
        .ToDictionary(field => field.Key, field => field.Distinct().ToArray());
}
