using System.Runtime.InteropServices;

namespace WfStream.Host;

/// <summary>The heap that librdkafka allocates each message from.</summary>
internal static class NativeHeap
{
    private const string Glibc = "libc.so.6";
    private const int MostArenas = -8;

    /// <summary>
    /// glibc gives threads arenas of their own, and each keeps the most that it ever held, which adds up to hundreds of
    /// megabytes. This stops new arenas, and returns free pages each second until it is disposed of. Without glibc it is null.
    /// </summary>
    public static IDisposable? KeepSmall()
    {
        if (!OperatingSystem.IsLinux()
            || !NativeLibrary.TryLoad(Glibc, out nint libc)
            || !NativeLibrary.TryGetExport(libc, "malloc_trim", out _))
        {
            return null;
        }

        _ = SetOption(MostArenas, 1);
        return new Timer(state => _ = Trim(0), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
    }

    [DllImport(Glibc, EntryPoint = "mallopt")]
    private static extern int SetOption(int option, int value);

    [DllImport(Glibc, EntryPoint = "malloc_trim")]
    private static extern int Trim(nuint padding);
}
