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
    private const int InputPerByte = 2;

    /// <summary>A larger digest is not sent. Only devices with very long names make one.</summary>
    private const int MostBytes = 256 << 10;

    private static readonly TimeSpan ShortestFleetInterval = TimeSpan.FromSeconds(1);

    /// <summary>A digest of faults that tells nothing new is sent this often, so that it does not grow old.</summary>
    private static readonly TimeSpan Reminder = TimeSpan.FromSeconds(30);

    private readonly Dictionary<int, (DateTimeOffset At, long PaidAt)> sentFleets = [];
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
                sentFleets[partition] = (fleet.At, board.InputBytes[partition] + ((long)InputPerByte * due[^1].Value.Length));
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
        new(partition, kind, StateEnvelope.Seal(0, Stored.ToBytes(writer =>
        {
            writer.Write(digest.At.UtcTicks);
            digest.Write(writer);
        })));

    private static Digest? Open(SealedDigest digest)
    {
        if (StateEnvelope.Open(digest.Value) is not { Version: StateEnvelope.Version } stored)
        {
            return null;
        }

        try
        {
            return Stored.Parse<Digest?>(stored.Payload, "a digest", reader =>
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

    private bool IsDue(int partition, FleetDigest fleet) => !sentFleets.TryGetValue(partition, out var sent)
        || ((fleet.At - sent.At).Duration() >= ShortestFleetInterval && board.InputBytes[partition] >= sent.PaidAt);

    private bool IsDue(int partition, FaultDigest faults) => !sentFaults.TryGetValue(partition, out var sent)
        || (!ReferenceEquals(faults, sent) && (!sent.IsWithin(Reminder, faults.At) || !faults.Repeats(sent)));
}
