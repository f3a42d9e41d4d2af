using System.Collections.Immutable;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Remote.Serialization;
using Akka.Serialization;

namespace WfStream.Host.Cluster.Wire;

/// <summary>
/// Akka reads a frame with whichever serializer the frame names, before it looks at the recipient, so its untrusted mode
/// alone does not stop the JSON fallback from building any type it is told to. This replaces every serializer but three:
/// the cluster's own, the one for frames, and the envelope in which both are addressed by path.
/// </summary>
internal static class AllowedSerializers
{
    /// <summary>
    /// Null, JSON, any Protobuf type, remote deployment, bytes, exceptions and routers, primitives, system messages,
    /// reliable delivery.
    /// </summary>
    private static readonly int[] Replaced = [0, 1, 2, 3, 4, 16, 17, 22, 36];

    public static SerializationSetup Setup => SerializationSetup.Create(system =>
    [
        SerializerDetails.Create("frames", new FrameSerializer(system), [typeof(IFrame)]),
        SerializerDetails.Create("envelopes", new EnvelopeSerializer(system), [typeof(ActorSelectionMessage)]),
        .. Replaced.Select(id => SerializerDetails.Create($"refused-{id}", new Refusal(system, id), ImmutableHashSet<Type>.Empty)),
    ]);

    /// <summary>With a string manifest, Akka does not even load the type that a frame names.</summary>
    internal sealed class Refusal(ExtendedActorSystem system, int id) : SerializerWithStringManifest(system)
    {
        public override int Identifier => id;

        public override string Manifest(object o) => throw Refused();

        public override byte[] ToBinary(object obj) => throw Refused();

        public override object FromBinary(byte[] bytes, string manifest) => throw Refused();

        private SerializationException Refused() => new($"Serializer {id} is not allowed in this cluster.");
    }

    /// <summary>
    /// Akka's own envelope, without its lookup of a type by name, and without envelopes in envelopes, which could
    /// overflow the stack.
    /// </summary>
    internal sealed class EnvelopeSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
    {
        [ThreadStatic]
        private static bool isInside;

        private readonly MessageContainerSerializer envelopes = new(system);

        public override int Identifier => envelopes.Identifier;

        public override string Manifest(object o) => "";

        public override byte[] ToBinary(object obj) => envelopes.ToBinary(obj);

        public override object FromBinary(byte[] bytes, string manifest)
        {
            isInside = isInside ? throw new SerializationException("An envelope holds another.") : true;
            try
            {
                return envelopes.FromBinary(bytes, typeof(ActorSelectionMessage));
            }
            finally
            {
                isInside = false;
            }
        }
    }
}
