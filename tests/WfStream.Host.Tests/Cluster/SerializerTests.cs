using System.Runtime.Serialization;
using System.Text;
using Akka.Actor;
using Akka.Configuration;
using WfStream.Actors.Solving;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Cluster.Wire;
using WfStream.Solvers.Slicing;

namespace WfStream.Host.Tests.Cluster;

public sealed class SerializerTests
{
    private static readonly SlicedProblem Problem = new(new float[] { 1, 2, 3, 4 }, Count: 2, Fields: 2, Moving: 2, Directions: 16, AxisDirections: 1, Seed: 7, Resample: true, CostPower: 2);

    [Fact]
    public async Task A_member_reads_frames_and_the_clusters_gossip_and_refuses_every_other_serializer()
    {
        const int Gossip = 5, Envelopes = 6;
        var system = ActorSystem.Create("member", NodeConfig.For(new ClusterOptions(NodeAddress.Parse("0"), []), NodeConfig.WorkerRole, Config.Empty));
        try
        {
            var serialization = system.Serialization;
            byte[] json = Encoding.UTF8.GetBytes("""{"$type":"System.Text.StringBuilder, System.Runtime"}""");
            Assert.All(Enumerable.Range(-16, 128).Except([Gossip, Envelopes]), id => Assert.Matches(
                "is not allowed in this cluster|Cannot find serializer",
                Assert.Throws<SerializationException>(() => serialization.Deserialize(json, id, typeof(StringBuilder).AssemblyQualifiedName)).Message));

            var frames = serialization.FindSerializerFor(Hello.Current);
            Assert.Throws<SerializationException>(() => serialization.Deserialize(json, frames.Identifier, typeof(StringBuilder).AssemblyQualifiedName));
            Assert.All(new IFrame[] { Hello.Current, new Welcome(4), new Tally(1, 2), new Goodbye("adiós") }, frame => Assert.Equal(
                frame, serialization.Deserialize(frames.ToBinary(frame), frames.Identifier, Akka.Serialization.Serialization.ManifestFor(frames, frame))));
        }
        finally
        {
            ((ExtendedActorSystem)system).Guardian.Stop();
            await system.WhenTerminated;
        }
    }

    [Fact]
    public void A_request_comes_back_whole_and_is_refused_at_any_other_length()
    {
        float[] masses = [.. Enumerable.Range(0, 32).Select(i => i / 7f)];
        byte[] bytes = [.. WorkerSerializer.Write(new SolveMessage(9, new Sweep(3, Problem, 5, [0], masses)))];

        var read = WorkerSerializer.Read(bytes);

        var sweep = Assert.IsType<Sweep>(read.Message);
        Assert.Equal((9, 3, 5, Problem), (read.Solve, sweep.Ticket, sweep.Step, sweep.Problem! with { Points = Problem.Points }));
        Assert.Equal([1, 2, 3, 4, .. masses], [.. sweep.Problem.Points.Span, .. sweep.Masses.ToArray()]);
        Assert.All(Enumerable.Range(0, bytes.Length), length => Assert.Throws<SerializationException>(() => WorkerSerializer.Read(bytes.AsSpan(0, length))));
        Assert.Throws<SerializationException>(() => WorkerSerializer.Read([.. bytes, 0]));
    }

    [Fact]
    public void A_problem_whose_parts_disagree_and_a_gradient_that_is_not_finite_are_refused()
    {
        using var partial = new PartialGradient(0, 48);
        partial.Values.Fill(float.NaN);

        Assert.All(
            new IWorkerMessage[] { new Sweep(1, Problem with { Count = 3 }, 0, [0], new float[32]), new Swept(1, [partial]) },
            message => Assert.Throws<SerializationException>(() => WorkerSerializer.Read(WorkerSerializer.Write(new SolveMessage(1, message)))));
    }

    [Fact]
    public void A_large_message_waits_for_receipts_and_a_lost_piece_is_noticed()
    {
        List<IFrame> wire = [];
        var sender = new PieceStream(wire.Add);

        sender.Send(new SolveMessage(1, new Sweep(1, null, 0, [0], new float[2 << 20])));

        Assert.Equal(PieceStream.MostUnderWay, wire.Count);
        sender.Take(new Tally(0, 10));
        Assert.Equal(PieceStream.MostUnderWay + 10, wire.Count);
        var receiver = new PieceStream(_ => { });
        Assert.Null(receiver.Take((Piece)wire[0]));
        Assert.Throws<SerializationException>(() => receiver.Take((Piece)wire[2]));
        Assert.Throws<SerializationException>(() => receiver.Take(sender.Tally));
    }
}
