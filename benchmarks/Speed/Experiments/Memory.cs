using System.Diagnostics.Tracing;
using WfStream.Host;
using WfStream.Host.Commands;
using WfStream.Host.Terminals;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Memory at the defaults, over a long stream.</summary>
internal static class Memory
{
    private const int Million = 1_000_000;
    private const int Batch = 20_000;

    public static async Task OverTenMillionAsync(Bench bench)
    {
        var readings = new Readings(Batch);
        string[] lines = [.. readings.CsvLines()];
        string rows = string.Join('\n', lines[1..]) + '\n';
        using (var clean = bench.Tool.Start("clean", "-"))
        {
            await clean.Input.WriteLineAsync(lines[0]);
            await ReportAsync(bench, "wfstream clean", clean, _ => clean.Input.WriteAsync(rows));
        }

        Record[] records = [.. readings.Records()];
        using var topic = new Topic(partitions: 4);
        using var stage = topic.Stage(bench.Tool);
        await ReportAsync(bench, "wfstream run", stage, async batch =>
        {
            // Each partition is kept within what the broker holds.
            while (await topic.PublishedAsync() < (batch - topic.Partitions) * (long)Batch && !stage.HasExited)
            {
                await Task.Delay(10);
            }

            topic.Send(batch % topic.Partitions, records);
        });
    }

    /// <summary>Pools and baselines are filled once, so the count is the difference between a long file and a short one.</summary>
    public static async Task LargeObjectsAsync(Bench bench)
    {
        var (few, many) = (bench.Sized(200), bench.Sized(1200));
        var (shorter, longer) = (bench.FileOf(new Readings(1000 * few)), bench.FileOf(new Readings(1000 * many)));
        using var listener = new LargeObjects();
        await CountAsync(shorter);
        Console.WriteLine($"  large objects: {await CountAsync(shorter)} over {few} windows, {await CountAsync(longer)} over {many:N0}");

        async Task<int> CountAsync(string file)
        {
            int before = listener.Count;
            await new CommandLine(CommandList.All, new Terminal(Stream.Null, Stream.Null, TextWriter.Null)).RunAsync(["clean", file]);

            // The runtime delivers its events late.
            await Task.Delay(TimeSpan.FromSeconds(1));
            return listener.Count - before;
        }
    }

    private static async Task ReportAsync(Bench bench, string name, Child child, Func<int, Task> send)
    {
        long[] peaks = new long[bench.Sized(10)];
        for (int batch = 0; batch < peaks.Length * Million / Batch; batch++)
        {
            await send(batch);
            peaks[batch * Batch / Million] = Math.Max(peaks[batch * Batch / Million], child.ResidentMebibytes);
        }

        Console.WriteLine($"  {name}, most resident MiB in each million records: {string.Join(' ', peaks)}");
    }

    /// <summary>Counts the runtime's allocation ticks on the large-object heap, which come about once for each large object.</summary>
    private sealed class LargeObjects : EventListener
    {
        private const EventKeywords Collector = (EventKeywords)1;
        private const uint LargeHeap = 1;
        private int count;

        public int Count => count;

        protected override void OnEventSourceCreated(EventSource eventSource)
        {
            if (eventSource.Name == "Microsoft-Windows-DotNETRuntime")
            {
                EnableEvents(eventSource, EventLevel.Verbose, Collector);
            }
        }

        protected override void OnEventWritten(EventWrittenEventArgs eventData)
        {
            if (eventData.EventName?.StartsWith("GCAllocationTick", StringComparison.Ordinal) == true && eventData.Payload is [_, LargeHeap, ..])
            {
                Interlocked.Increment(ref count);
            }
        }
    }
}
