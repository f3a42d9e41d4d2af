using Akka.Actor;
using WfStream.Actors.Checks;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Rules;
using WfStream.Actors.Sinks;
using WfStream.Actors.Solving;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;
using WfStream.Solvers.Slicing;

namespace WfStream.Actors.Judging;

/// <summary>Turns one lease's windows, one at a time and in order, into verdicts, events and changes of state.</summary>
internal sealed class PartitionJudge
{
    private readonly PipelineOptions options;
    private readonly ITimeProvider clock;
    private readonly PartitionMemory memory;
    private readonly IRecordDecoder decoder;
    private readonly FieldMeter meter;

    public PartitionJudge(PartitionLease lease, PipelineOptions options, DecoderFactory decoders, ITimeProvider clock)
    {
        (this.options, this.clock) = (options, clock);
        memory = new PartitionMemory(lease, options);
        decoder = decoders(lease.Partition, memory.StoredFields);
        meter = new FieldMeter(options.IsFinite);
    }

    /// <summary>It may run while the previous window is judged.</summary>
    public async Task<ReadWindow> DecodeAsync(Window window)
    {
        var start = clock.HighResMonotonicClock;
        var decoded = await decoder.DecodeAsync(window.Records, window.Lease.Revoked);
        var ruled = decoder is IRuledDecoder rules
            ? new RuledWindow(window, decoded, rules.Check(window.Records.Span, decoded.Fields), rules)
            : null;
        return new ReadWindow(window, decoded, clock.HighResMonotonicClock - start, ruled);
    }

    /// <summary>The job that a coordinator runs for the window. It finishes with a <see cref="CleanedWindow"/>.</summary>
    public ISolveJob Begin(ReadWindow read, IReadOnlyList<Acceptance> acceptances) => new Job(this, read, acceptances);

    /// <summary>Adds to the last window of a finite source the closing of what is still open.</summary>
    public CleanedWindow Conclude(CleanedWindow last) =>
        last with { Events = [.. last.Events.SkipLast(1), .. Outgoing(memory.Incidents.CloseAll()), last.Events[^1]] };

    private StreamEvent WithRules(StreamEvent news) =>
        news is FieldsChosen chosen && decoder is IRuledDecoder { Clauses.Count: > 0 } rules
            ? chosen.WithRules(rules.Clauses)
            : news;

    /// <summary>A partition is idle once it has had no window in the time of two.</summary>
    private OwedNews? OwedAfter(Window window) =>
        window.ClosedBy == WindowClose.Age && options.Windows.Age is { } maxWait
            && memory.Incidents.Owed(window.ClosedAt, window.ClosedAt + (2 * maxWait)) is { } owed
            ? owed with { Events = [.. Outgoing(owed.Events)] }
            : null;

    private IEnumerable<StreamEvent> Outgoing(IEnumerable<StreamEvent> events) =>
        options.SampleValues ? events : events.Select(each => each.WithoutValues());

    private sealed class Job : ISolveJob, IDisposable
    {
        private readonly PartitionJudge judge;
        private readonly ReadWindow read;
        private readonly IReadOnlyList<Acceptance> acceptances;
        private readonly TimeSpan start;
        private readonly IMethod method;
        private readonly int mostRejections;
        private readonly CheckedWindow checks;
        private readonly WindowJudgement judgement;

        public Job(PartitionJudge judge, ReadWindow read, IReadOnlyList<Acceptance> acceptances)
        {
            (this.judge, this.read, this.acceptances, start) = (judge, read, acceptances, judge.clock.HighResMonotonicClock);
            judge.memory.Advance(read.Window);
            method = judge.memory.MethodFor(read.Decoded.Fields);
            var limits = judge.options.Judging.Anchored;
            mostRejections = limits.IsMaxAlphaGiven ? limits.Budget(read.Window.Records.Length) : int.MaxValue;
            checks = new CheckedWindow(RecordRows.Unfold(read.Window, read.Decoded), read.Decoded, acceptances, mostRejections);
            judge.memory.Checks?.Run(checks);

            // Times that no check has seen may be absurd.
            read.Decoded.Times = judge.memory.Checks is null ? null : read.Decoded.Times;
            judgement = read.Ruled?.Begin(Judge) ?? Judge(null);

            WindowJudgement Judge(Guidance? guidance) => new(checks.Rows, read.Decoded, method, checks.Rejected, guidance);
        }

        public IEnumerable<SlicedSolve> Solves() => judgement.Solves();

        public object Finish(SolveReport report)
        {
            using var buffers = this;
            read.Window.Lease.Revoked.ThrowIfCancellationRequested();
            if (report.Failure is null)
            {
                judgement.Settle(acceptances);
            }

            read.Ruled?.Recall(judgement.Verdicts);
            checks.Settle(judgement.Verdicts);
            bool hasLists = read.Decoded.RecordOf is not null;
            var (decoded, verdicts) = hasLists
                ? RecordRows.Fold(read.Decoded, judgement.Verdicts, mostRejections)
                : (read.Decoded, judgement.Verdicts);
            using var folded = hasLists ? decoded : null;
            var blanks = read.Ruled?.Settle(judgement.Verdicts, verdicts);
            var counted = judgement.Summarise();
            var summary = (hasLists ? RecordRows.Recount(counted, read.Window, verdicts) : counted) with
            {
                Solver = method.Solver.ToString().ToLowerInvariant(),
                Shadow = judge.options.Shadow,
                Blanked = blanks?.Count,
                FailedChecks = read.Ruled?.Findings.Failures,
                Measures = judge.meter.Add(read.Window, decoded, verdicts),
                DecodeMs = read.DecodeTime.TotalMilliseconds,
                SolveMs = (judge.clock.HighResMonotonicClock - start).TotalMilliseconds,
            };
            var judged = new JudgedWindow(read.Window, decoded, verdicts, judge.decoder.TextOf, method.BaselineValues)
            {
                Acceptances = acceptances,
            };
            StreamEvent[] events =
            [
                .. judge.memory.TakeNews().Select(judge.WithRules),
                .. read.Decoded.Notices.Select(FieldChanged.Of),
                .. read.Ruled?.Findings.News ?? [],
                .. Troubles(report),
                .. judgement.RegimeChanges,
                .. judge.memory.Incidents.Observe(judged),
                .. method.EndWindow(),
                summary,
            ];
            var cleaned = new CleanedWindow(read.Window, verdicts, [.. judge.Outgoing(events)], [], decoded.Labels)
            {
                Blanks = blanks,
                Owed = judge.OwedAfter(read.Window),
            };
            return judge.memory.AddChanges(cleaned);
        }

        public void Dispose()
        {
            judgement.Dispose();
            read.Decoded.Dispose();
        }

        private IEnumerable<Degraded> Troubles(SolveReport report)
        {
            if (report.WorkersLost > 0)
            {
                yield return new Degraded(
                    DegradedCauses.WorkerLost,
                    $"Workers died or went silent during window {read.Window.Id} ({report.WorkersLost}). Their shards were recomputed.");
            }

            if (report.Failure is { } failure)
            {
                yield return new Degraded(
                    DegradedCauses.SolverFailed,
                    $"The solver failed on window {read.Window.Id} at every attempt, so its records were kept unjudged. {failure.GetType().Name}: {failure.Message}");
            }
        }
    }
}

/// <summary>A window with its numbers.</summary>
internal sealed record ReadWindow(Window Window, DecodedWindow Decoded, TimeSpan DecodeTime, RuledWindow? Ruled = null);
