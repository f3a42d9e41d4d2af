using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Kafka.Control;
using WfStream.Host.Commands;

namespace WfStream.Host.Decisions;

internal sealed class ResetCommand : DecisionCommand
{
    public override string Name => "reset";

    public override string Summary => "Forget the baseline of some series, or of the whole topic, and learn it anew.";

    public override Operand Operand => new(
        "SERIES", "Values of --group-by, or keys. With none, every baseline of the topic is reset.", IsRequired: false,
            IsRepeated: true);

    protected override IEnumerable<string> Decide(DecisionRequest request)
    {
        var (topics, done) = (request.Topics, request.IsDryRun ? "Would reset" : "Reset");
        var stored = request.Operands.Count > 0 ? StoredSeries.Read(request.Kafka, topics, request.Stopping) : [];
        IReadOnlyList<string?> series = request.Operands.Count > 0 ? [.. request.Operands] : [null];
        request.Record(
            series.Select(name => Decision.Now(Decision.Reset, topics.Input) with { Id = Decision.NewId(), Group = name }));
        foreach (string? name in series)
        {
            yield return name is null ? $"{done} every baseline of {topics.Input}." : $"{done} the baseline of {name}.";
            if (name is not null && !stored.Contains(name))
            {
                yield return $"  {topics.State} has no entry for it, so it is new or mistyped.{Hint(name, stored)}";
            }
        }

        if (!request.IsDryRun)
        {
            yield return "Judging warms up again from the next window on. Acceptances stay in force.";
        }
    }

    private static string Hint(string name, HashSet<string> stored)
    {
        List<string> known = [.. stored.Where(each => each.Length > 0).Order(StringComparer.Ordinal).Select(Words.Short)];
        return NearMiss.Among(known, name) is { } near ? $" Did you mean {near}?"
            : known.Count > 0 ? $" Its series: {Words.List(known, most: 10)}."
            : "";
    }
}
