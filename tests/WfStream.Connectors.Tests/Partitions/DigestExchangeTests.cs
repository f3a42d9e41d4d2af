using System.Diagnostics;
using Confluent.Kafka;
using WfStream.Actors.Sharing;
using WfStream.Actors.Sources;
using WfStream.Connectors.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Tests.Kafka.Simulated;

namespace WfStream.Connectors.Tests.Partitions;

public sealed class DigestExchangeTests : QuietKit
{
    [Fact]
    public async Task Each_instance_hears_the_digests_of_the_other()
    {
        var deployment = new Deployment(Sys);
        deployment.Log.Grow(Deployment.Topics.Input, 2);
        using var stopping = new CancellationTokenSource();
        var boards = new TopicBoard?[2];
        KafkaStatus[] statuses = [new(), new()];
        var stages = Task.WhenAll(statuses.Select((status, index) =>
        {
            var options = deployment.Options with { UntilEnd = false, InstanceName = $"instance-{index}" };
            return new KafkaConnector(new SimulatedProcess(deployment.Cluster), options, status, deployment)
                .RunAsync((source, _) => PostAsync(source, index), stopping.Token);
        }));

        await UntilAsync(() => Array.TrueForAll(statuses, status => status.Partitions.Count == 1));
        lock (deployment.Log.Gate)
        {
            deployment.Log.Append(new Outgoing(new TopicPartition(Deployment.Topics.Input, 0), null, "{}"u8.ToArray()));
            deployment.Log.Append(new Outgoing(new TopicPartition(Deployment.Topics.Input, 1), null, "{}"u8.ToArray()));
        }

        await UntilAsync(() => Array.TrueForAll(boards, board => board?.Faults.Count == 2));
        await stopping.CancelAsync();
        await UntilAsync(() => stages.IsCompleted);
        await stages;

        Assert.All(boards, board => Assert.Equal([100, 101], board!.Faults.Values.Select(digest => digest.Records).Order()));

        // In place of a pipeline, which would post what it has judged.
        async Task PostAsync(IRecordSource source, int index)
        {
            await foreach (var lease in source.Leases.ReadAllAsync())
            {
                var (board, partition) = (lease.Board!, lease.Partition.Number);
                board.InputBytes[partition] = 1;
                board.Faults[partition] =
                    new FaultDigest(DateTimeOffset.UnixEpoch, 100 + index, new Dictionary<ulong, int>(), new Dictionary<ulong, SharedFault>());
                boards[index] = board;
            }
        }

        async Task UntilAsync(Func<bool> condition)
        {
            for (var waited = Stopwatch.StartNew(); !condition(); await Task.Delay(1))
            {
                Assert.True(waited.Elapsed < TimeSpan.FromMinutes(1), deployment.Said);
                deployment.Cluster.Tick();
            }
        }
    }
}
