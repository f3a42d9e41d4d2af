using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.Serialization;
using WfStream.Actors.Solving;
using WfStream.Solvers.Slicing;

namespace WfStream.Host.Cluster.Wire;

/// <summary>A worker message, and the number of the solve that it belongs to. It is unique in one conversation.</summary>
internal sealed record SolveMessage(long Solve, IWorkerMessage Message);

/// <summary>
/// Writes worker messages field by field. Reading allocates no more than the bytes that came, and refuses a message that
/// is unsound in itself. Whether it fits its solve is for the receiver to check.
/// </summary>
internal static class WorkerSerializer
{
    /// <summary>The numbers of the largest message, and room for its headers.</summary>
    public const int MostBytes = (IWorkerMessage.MostFloats * sizeof(float)) + 1024;

    private enum Kind : byte
    {
        FirstSweep = 1,
        Sweep = 2,
        Swept = 3,
        Unload = 4,
    }

    /// <summary>The caller returns the array to the shared pool.</summary>
    public static ArraySegment<byte> Write(SolveMessage message)
    {
        int length = Write(message, new WireWriter()).Length;
        byte[] bytes = ArrayPool<byte>.Shared.Rent(length);
        Write(message, new WireWriter(bytes));
        return new ArraySegment<byte>(bytes, 0, length);
    }

    public static SolveMessage Read(ReadOnlySpan<byte> bytes)
    {
        var reader = new WireReader(bytes);
        long solve = reader.Read<long>();
        IWorkerMessage message = reader.Read<Kind>() switch
        {
            Kind.FirstSweep => ReadSweep(ReadProblem(ref reader), ref reader),
            Kind.Sweep => ReadSweep(null, ref reader),
            Kind.Swept => ReadSwept(ref reader),
            Kind.Unload => Unload.Instance,
            _ => throw new SerializationException("a message is of no known kind"),
        };
        return reader.End(new SolveMessage(solve, message));
    }

    private static WireWriter Write(SolveMessage message, WireWriter writer) => message.Message switch
    {
        Sweep { Problem: { } problem } sweep => Write(sweep, Write(problem, writer.Write(message.Solve).Write(Kind.FirstSweep))),
        Sweep sweep => Write(sweep, writer.Write(message.Solve).Write(Kind.Sweep)),
        Swept swept => Write(swept, writer.Write(message.Solve).Write(Kind.Swept)),
        Unload => writer.Write(message.Solve).Write(Kind.Unload),
        _ => throw new SerializationException($"{message.Message.GetType()} has no form on the wire"),
    };

    private static WireWriter Write(SlicedProblem problem, WireWriter writer) => writer
        .WriteMany(problem.Points.Span).Write(problem.Count).Write(problem.Fields).Write(problem.Moving)
        .Write(problem.Directions).Write(problem.AxisDirections).Write(problem.Seed).Write(problem.Resample).Write(problem.CostPower);

    private static SlicedProblem ReadProblem(ref WireReader reader)
    {
        var problem = new SlicedProblem(
            reader.ReadMany<float>().ToArray(), reader.Read<int>(), reader.Read<int>(), reader.Read<int>(),
            reader.Read<int>(), reader.Read<int>(), reader.Read<ulong>(), reader.Read<byte>() != 0, reader.Read<int>());
        try
        {
            problem.Validate();
            return problem;
        }
        catch (ArgumentException unsound)
        {
            throw new SerializationException("the parts of a problem do not agree", unsound);
        }
    }

    private static WireWriter Write(Sweep sweep, WireWriter writer) =>
        writer.Write(sweep.Ticket).Write(sweep.Step).WriteMany<int>([.. sweep.Shards]).WriteMany(sweep.Masses.Span);

    private static Sweep ReadSweep(SlicedProblem? problem, ref WireReader reader) =>
        new(reader.Read<long>(), problem, reader.Read<int>(), reader.ReadMany<int>().ToArray(), reader.ReadMany<float>().ToArray());

    private static WireWriter Write(Swept swept, WireWriter writer) => swept.Partials.Aggregate(
        writer.Write(swept.Ticket).Write((byte)swept.Partials.Count),
        (rest, partial) => rest.Write(partial.Shard).WriteMany<float>(partial.Values));

    private static Swept ReadSwept(ref WireReader reader)
    {
        long ticket = reader.Read<long>();
        var partials = new PartialGradient[reader.Read<byte>()];
        foreach (ref var partial in partials.AsSpan())
        {
            int shard = reader.Read<int>();
            var values = reader.ReadMany<float>();

            // One NaN would spread to every weight of the window.
            if (values.Length <= SlicedProblem.Lanes || !TensorPrimitives.IsFiniteAll(values))
            {
                throw new SerializationException("a gradient is empty or not finite");
            }

            partial = new PartialGradient(shard, values.Length);
            values.CopyTo(partial.Values);
        }

        return new Swept(ticket, partials);
    }
}
