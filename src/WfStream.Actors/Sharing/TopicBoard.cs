using System.Collections.Concurrent;

namespace WfStream.Actors.Sharing;

/// <summary>
/// The latest digests of all of a topic's partitions, as one instance knows them. Its own partitions post theirs here,
/// and a <see cref="DigestRelay"/> brings the rest. Nothing waits for a digest, and any thread may use the board.
/// </summary>
/// <param name="partitions">How many partitions the topic has now.</param>
internal sealed class TopicBoard(Func<int> partitions)
{
    /// <summary>A topic of one partition is judged as a file is.</summary>
    public bool IsShared => partitions() > 1;

    /// <summary>How many partitions have had records, in any instance, as far as this one has heard.</summary>
    public int BusyPartitions => Faults.Count;

    public ConcurrentDictionary<int, FleetDigest> Fleets { get; } = [];

    public ConcurrentDictionary<int, FaultDigest> Faults { get; } = [];

    /// <summary>How many bytes of records each of this instance's partitions has judged.</summary>
    public ConcurrentDictionary<int, long> InputBytes { get; } = [];

    /// <summary>The other partitions' devices, from the next partition on, so that each has its own sample of them.</summary>
    public IEnumerable<FleetDigest> FleetsBeside(int partition, DateTimeOffset now) => Beside(Fleets, partition, now);

    public IEnumerable<FaultDigest> FaultsBeside(int partition, DateTimeOffset now) => Beside(Faults, partition, now);

    private IEnumerable<T> Beside<T>(ConcurrentDictionary<int, T> digests, int partition, DateTimeOffset now)
        where T : Digest
    {
        for (int step = 1, count = partitions(); step < count; step++)
        {
            if (digests.TryGetValue((partition + step) % count, out var digest) && digest.IsWithin(Digest.Life, now))
            {
                yield return digest;
            }
        }
    }
}
