using System.Runtime.InteropServices;
using Confluent.Kafka;
using WfStream.Actors.Errors;

namespace WfStream.Connectors.Kafka.Embedded;

/// <summary>The functions of librdkafka's mock cluster, which Confluent.Kafka does not wrap.</summary>
internal static class MockCluster
{
    /// <summary>The package ships several builds, and which of them loads depends on the system. Confluent.Kafka tries the same.</summary>
    private static readonly string[] Builds = ["librdkafka", "centos8-librdkafka", "alpine-librdkafka"];

    private static readonly Lazy<nint> Native = new(Load);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate nint NewConfig();

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate int SetConfig(nint config, string name, string value, byte[] error, nint errorSize);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate nint NewClient(int type, nint config, byte[] error, nint errorSize);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate nint NewCluster(nint client, int brokers);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate nint Bootstraps(nint cluster);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void SetNumber(nint cluster, int value);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate ErrorCode ChangeBroker(nint cluster, int broker);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate ErrorCode CreateTopic(nint cluster, string topic, int partitions, int replicas);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate ErrorCode DeleteTopic(nint cluster, string topic);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void SetTopicError(nint cluster, string topic, ErrorCode error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void PushErrors(nint cluster, short request, nint count, int[] errors);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void ClearErrors(nint cluster, short request);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void Destroy(nint handle);

    public static T Function<T>(string name)
        where T : Delegate => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(Native.Value, $"rd_kafka_{name}"));

    private static nint Load()
    {
        Library.Load();
        foreach (string build in Builds)
        {
            if (NativeLibrary.TryLoad(build, typeof(Library).Assembly, null, out nint library))
            {
                return library;
            }
        }

        throw new StageException("The embedded broker cannot start: no build of librdkafka loads on this system.");
    }
}
