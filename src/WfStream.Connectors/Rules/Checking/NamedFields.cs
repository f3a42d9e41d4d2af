using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Rules.Expressions;
using WfStream.Connectors.Rules.Model;

namespace WfStream.Connectors.Rules.Checking;

/// <summary>Makes sure that a stream has the fields that its rules name. Its partitions share one.</summary>
internal sealed class NamedFields(IReadOnlyList<FieldRule> rules, IReadOnlyList<NamedCheck> checks)
{
    /// <summary>One record may misspell a field. So many that all do show a slip in the rule.</summary>
    private const int EnoughForSlip = 10;
    private const int MostListed = 20;

    private readonly Lock gate = new();
    private readonly HashSet<string> met = [];
    private readonly List<StreamEvent> news = [];
    private readonly HashSet<string> all = [.. NamesIn(rules, checks).Select(name => name.Path)];
    private readonly List<Name> unproven = [.. NamesIn(rules, checks)];
    private long records;
    private bool isResumed;

    public bool IsSettled
    {
        get
        {
            lock (gate)
            {
                return unproven.Count == 0;
            }
        }
    }

    /// <summary>Takes the paths that an earlier run met in the same stream.</summary>
    public void Recall(IEnumerable<string> paths)
    {
        lock (gate)
        {
            isResumed = true;
            Meet(paths);
        }
    }

    /// <summary>Throws a <see cref="SettingException"/> once the records show that a name is wrong.</summary>
    /// <param name="stream">The topic or the file.</param>
    /// <param name="catalog">The fields that records have had.</param>
    /// <param name="read">How many more records have been read.</param>
    /// <param name="isComplete">Whether any doubt must be settled now.</param>
    public void Prove(string stream, FieldCatalog catalog, long read, bool isComplete)
    {
        lock (gate)
        {
            if (unproven.Count == 0 || (records += read) == 0)
            {
                return;
            }

            Meet(catalog.Fields.Select(field => field.Path));
            var isFinal = isComplete || records >= RecordSample.Enough;
            foreach (var name in unproven)
            {
                Judge(stream, name, isFinal);
            }

            if (isFinal && unproven.Count > 0)
            {
                var absent = Words.List([.. unproven.Select(name => name.Path).Distinct()], most: 10);
                news.Add(new Degraded(
                    DegradedCauses.RuleUnused,
                    $"Rules name {absent}, which the first {Words.Count(records)} records lack. "
                    + "They hold for any record that has such a field."));
                unproven.Clear();
            }
        }
    }

    public StreamEvent[] TakeNews()
    {
        lock (gate)
        {
            StreamEvent[] taken = [.. news];
            news.Clear();
            return taken;
        }
    }

    private static IEnumerable<Name> NamesIn(IReadOnlyList<FieldRule> rules, IReadOnlyList<NamedCheck> checks) =>
    [
        .. rules.Select(
            rule => new Name(rule.Path, $"The rule at {rule.Source}", rule.IsOptional, "give it 'required: false'")
        {
            IsRequired = rule.NeedsPresence,
        }),
        .. checks.SelectMany(check => check.Expression.Inputs.Where(input => input.Path != "").Select(input =>
            new Name(input.Path, $"The check {check.Name} ({check.Source})", input.IsOptional, "ask for it with has()"))),
    ];

    private void Meet(IEnumerable<string> paths)
    {
        foreach (var path in paths.Where(met.Add))
        {
            unproven.RemoveAll(name => RulePath.Between(name.Path, path) != Kinship.None);
        }
    }

    private void Judge(string stream, Name name, bool isFinal)
    {
        var known = met.Select(RulePath.General).Distinct().ToList();
        var unnamed = known.FindAll(path => !all.Contains(path));
        var nearest = unnamed.Find(path => path.EndsWith("." + name.Path, StringComparison.OrdinalIgnoreCase))
            ?? NearMiss.Among(unnamed, name.Path);

        // A stage that has run must not stop at a restart only because a rare field is slow to come.
        var isSlip = nearest is not null && (isFinal || records >= EnoughForSlip);
        var isAbsent = isFinal && (name.IsRequired || !isResumed);
        if (name.IsOptional || !(isSlip || isAbsent))
        {
            return;
        }

        var hint = nearest is not null ? $" Did you mean '{nearest}'?"
            : name.IsRequired ? ""
            : $" If few records have it, {name.Remedy}.";
        throw new SettingException(
            $"{name.Owner} names '{name.Path}', which the first {Words.Count(records)} records of {stream} do not have.{hint} "
            + $"Their fields are {Words.List([.. known.Select(Words.Short)], MostListed)}.");
    }

    private sealed record Name(string Path, string Owner, bool IsOptional, string Remedy)
    {
        public bool IsRequired { get; init; }
    }
}
