using WfStream.Actors.Errors;

namespace WfStream.Connectors.Files.Output;

/// <summary>Tells whether two paths are one file, through links and relative steps.</summary>
internal static class RealPath
{
    public static string Of(string path)
    {
        var full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var entry = new FileInfo(Path.Join(Of(folder), Path.GetFileName(full)));
        return entry.LinkTarget is null ? entry.FullName : Of(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    public static bool IsDevice(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || path.StartsWith("/proc/", StringComparison.Ordinal);

    /// <summary>Refuses any two roles that name one file. A role whose path is null is passed over.</summary>
    public static void RequireDistinct(params IEnumerable<(string Role, string? Path)> files)
    {
        var roles = new Dictionary<string, string>(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (var (role, path) in files)
        {
            if (path is not null && Of(path) is var real && !IsDevice(real) && !roles.TryAdd(real, role))
            {
                throw new SettingException($"{role} and {roles[real]} are the same file, {real}. Give each a file of its own.");
            }
        }
    }
}
