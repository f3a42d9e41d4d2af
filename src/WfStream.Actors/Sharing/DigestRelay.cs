using WfStream.Actors.Storage;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Actors.Sharing;

/// <summary>A digest on its way to the other instances.</summary>
internal readonly record struct SealedDigest(int Partition, string Kind, byte[] Value);

/// <summary>
/// Carries digests between one instance's board and the others', as bytes, at a cost in proportion to the input.
/// One thread uses it.
/// </summary>
internal sealed class DigestRelay(TopicBoard board)
{
    /// <summary>A partition earns one byte of its devices' digests for this many of input.</summary>
    private const int InputPerByte = 16;

    /// <summary>However little input there is, the partitions may send this much of them between them.</summary>
    private const double FreeBytesPerSecond = 400;

    /// <summary>A larger digest is not sent. Only devices with very long names make one.</summary>
    private const int MostBytes = 256 << 10;

    private static readonly TimeSpan ShortestFleetInterval = TimeSpan.FromSeconds(1);

    /// <summary>A digest of faults that tells nothing new is sent this often, so that it does not grow old.</summary>
    private static readonly TimeSpan Reminder = TimeSpan.FromSeconds(30);

    private readonly Dictionary<int, SentFleet> sentFleets = [];
    private readonly Dictionary<int, FaultDigest> sentFaults = [];

    /// <summary>The digests of the partitions that this instance owns that are worth sending now.</summary>
    public List<SealedDigest> TakeDue(IEnumerable<int> owned)
    {
        List<SealedDigest> due = [];
        foreach (int partition in owned.Where(board.InputBytes.ContainsKey))
        {
            if (board.Fleets.TryGetValue(partition, out var fleet) && IsDue(partition, fleet))
            {
                due.Add(Seal(partition, FleetDigest.Kind, fleet));
                sentFleets[partition] = new SentFleet(fleet.At, due[^1].Value.Length, board.InputBytes[partition]);
            }

            if (board.Faults.TryGetValue(partition, out var faults) && IsDue(partition, faults))
            {
                due.Add(Seal(partition, FaultDigest.Kind, faults));
                sentFaults[partition] = faults;
            }
        }

        return due.FindAll(digest => digest.Value.Length <= MostBytes);
    }

    /// <summary>Takes another instance's digest. One that is damaged, or from another release, is passed over.</summary>
    public void Hear(SealedDigest digest)
    {
        switch (Open(digest))
        {
            case FleetDigest fleet:
                board.Fleets[digest.Partition] = fleet;
                break;
            case FaultDigest faults:
                board.Faults[digest.Partition] = faults;
                break;
        }
    }

    private static SealedDigest Seal(int partition, string kind, Digest digest) =>
        new(partition, kind, StateEnvelope.Seal(0, Continuation.Compress([], Stored.ToBytes(writer =>
        {
            writer.Write(digest.At.UtcTicks);
            digest.Write(writer);
        }))));

    private static Digest? Open(SealedDigest digest)
    {
        if (StateEnvelope.Open(digest.Value) is not { Version: StateEnvelope.Version } stored)
        {
            return null;
        }

        try
        {
            return Stored.Parse<Digest?>(Continuation.Expand([], stored.Payload), "a digest", reader =>
            {
                var at = new DateTimeOffset(reader.ReadInt64(), TimeSpan.Zero);
                return digest.Kind switch
                {
                    FleetDigest.Kind => FleetDigest.Read(reader, at),
                    FaultDigest.Kind => FaultDigest.Read(reader, at),
                    _ => null,
                };
            });
        }
        catch (Exception failure) when (failure is InvalidDataException or ArgumentException)
        {
            return null;
        }
    }

    private bool IsDue(int partition, FleetDigest fleet)
    {
        if (!sentFleets.TryGetValue(partition, out var sent))
        {
            return true;
        }

        var age = (fleet.At - sent.At).Duration();
        bool isPaid = board.InputBytes[partition] - sent.InputBytes >= (long)InputPerByte * sent.Bytes;
        return age >= ShortestFleetInterval
            && (isPaid || age.TotalSeconds * FreeBytesPerSecond >= (double)sent.Bytes * board.BusyPartitions);
    }

    private bool IsDue(int partition, FaultDigest faults) => !sentFaults.TryGetValue(partition, out var sent)
        || (!ReferenceEquals(faults, sent) && (!sent.IsWithin(Reminder, faults.At) || !faults.Repeats(sent)));

    /// <summary>A digest of so many bytes, sent when its partition had judged so much input.</summary>
    private sealed record SentFleet(DateTimeOffset At, int Bytes, long InputBytes);
}
