using System.Diagnostics;

namespace WfStream.Speed.Rigs;

/// <summary>
/// A process that stays on one topic for several backlogs, since the embedded broker holds too little for one long run.
/// It is suspended while each is written, so that the writing takes none of its time.
/// </summary>
internal sealed class Contender(string name, int partitions, Func<Topic, Child> start) : IDisposable
{
    /// <summary>A session this long outlasts each suspension.</summary>
    public const int SessionMs = 240_000;

    /// <summary>The clock stops at this share of a backlog, because the last windows may be waiting to fill.</summary>
    private const double Timed = 0.98;

    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Topic topic = new(partitions);
    private Child? child;

    public string Name => name;

    /// <summary>Records a second, over a backlog with these records in each partition. The first call starts it.</summary>
    public async Task<double> RateAsync(Record[][] backlog)
    {
        await topic.FillAsync(backlog);
        long before = await topic.PublishedAsync(), records = backlog.Sum(partition => partition.Length);
        var clock = Stopwatch.StartNew();
        await (child?.ResumeAsync() ?? Task.CompletedTask);
        child ??= start(topic);
        double rate = (await UntilAsync(child, before + (Timed * records)) - before) / clock.Elapsed.TotalSeconds;

        // Its last commit gets time to finish too.
        await UntilAsync(child, before + records);
        await Task.Delay(TimeSpan.FromSeconds(1));
        await child.SuspendAsync();
        return rate;
    }

    public void Dispose()
    {
        child?.Dispose();
        topic.Dispose();
    }

    private async Task<long> UntilAsync(Child running, double wanted)
    {
        var clock = Stopwatch.StartNew();
        long published;
        while ((published = await topic.PublishedAsync()) < wanted)
        {
            if (running.HasExited || clock.Elapsed > Patience)
            {
                throw new InvalidDataException($"{name} stopped at {published:N0} records:\n{await running.KillAsync()}");
            }

            await Task.Delay(Look);
        }

        return published;
    }
}
