using System.Runtime.Serialization;
using Akka.Actor;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Cluster.Wire;

namespace WfStream.Host.Cluster.Lending;

/// <summary>
/// One end of the link between a stage and a worker machine. Anything amiss ends both ends, and the stage opens a new
/// link a little later. Each end watches the other by its tallies, so that no system message need cross the wire.
/// </summary>
internal abstract class Conversation : ReceiveActor, IWithTimers
{
    public static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);

    /// <summary>Beats are counted, not timed, so that a pause of this process is not held against the other.</summary>
    public const int MostSilentBeats = 8;

    private readonly PieceStream stream;
    private readonly ClusterStatus status;
    private int silentBeats;
    private string? ending;

    protected Conversation(ClusterStatus status)
    {
        this.status = status;
        stream = new PieceStream(Say);
        Receive<Piece>(IsFromPeer, piece => Guarded(() => Take(piece)));
        Receive<Tally>(IsFromPeer, tally => Guarded(() => stream.Take(tally)));
        Receive<Goodbye>(goodbye => End(goodbye.Reason), _ => Peer is null || Peer.Equals(Sender));
        Receive<Tick>(_ => CheckPulse());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>The other end, once it is known.</summary>
    protected IActorRef? Peer { get; set; }

    /// <summary>Throws a <see cref="SerializationException"/> for a message that does not fit what went before.</summary>
    protected abstract void Hear(SolveMessage message);

    protected abstract void Ended(string reason);

    protected void Send(SolveMessage message) => stream.Send(message);

    protected void End(string reason)
    {
        ending ??= reason;
        Context.Stop(Self);
    }

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), Beat);

    protected override void PostStop()
    {
        Say(new Goodbye(ending ?? "the other side closed the link"));
        Ended(ending ?? "it is no longer in reach in the cluster");
    }

    private bool IsFromPeer(IFrame frame) => Sender.Equals(Peer);

    private void Say(IFrame frame)
    {
        status.NoteSent(frame is Piece piece ? piece.Bytes.Length : 0);
        Peer?.Tell(frame, Self);
    }

    private void Take(Piece piece)
    {
        status.NoteReceived(piece.Bytes.Length);
        if (stream.Take(piece) is { } message)
        {
            Hear(message);
        }
    }

    private void Guarded(Action listen)
    {
        silentBeats = 0;
        try
        {
            listen();
        }
        catch (SerializationException unsound)
        {
            End(unsound.Message);
        }
    }

    private void CheckPulse()
    {
        if (++silentBeats > MostSilentBeats)
        {
            End($"nothing was heard for {MostSilentBeats * Beat.TotalSeconds} s");
        }
        else
        {
            Say(stream.Tally);
        }
    }

    private sealed record Tick;
}
