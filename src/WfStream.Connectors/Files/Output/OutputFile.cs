using System.IO.Compression;
using WfStream.Actors.Errors;

namespace WfStream.Connectors.Files.Output;

/// <summary>
/// A file that takes its name only once it is complete, so a failed run leaves the old file or none. A pipe or a
/// device is written directly. A name that ends in .gz is compressed.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string target;
    private readonly string? partial;
    private readonly FileStream file;

    public OutputFile(string path)
    {
        if (Directory.Exists(path))
        {
            throw new SettingException($"Cannot write {path}: it is a folder.");
        }

        try
        {
            target = RealPath.Of(path);
            var direct = OpenIfSpecial(path, target);
            partial = direct is null ? $"{target}.{Path.GetRandomFileName()[..8]}.partial" : null;
            file = direct ?? CreateLike(partial!, target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error switch { DirectoryNotFoundException => "its folder does not exist.", UnauthorizedAccessException => "permission is denied.", _ => error.Message };
            throw new StageException($"Cannot write {path}: {cause}", error);
        }

        Stream = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true) : file;
    }

    /// <summary>It has no buffer.</summary>
    public Stream Stream { get; }

    /// <summary>Finishes writing. Close every output before committing any, so that a full disk leaves none of them.</summary>
    public void Close()
    {
        Stream.Dispose();
        file.Dispose();
    }

    public void Commit()
    {
        if (partial is not null)
        {
            File.Move(partial, target, overwrite: true);
        }
    }

    public void Dispose()
    {
        file.Dispose();
        if (partial is not null)
        {
            File.Delete(partial);
        }
    }

    private static FileStream? OpenIfSpecial(string path, string target)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!existing.CanSeek || RealPath.IsDevice(target) || RealPath.IsDevice(Path.GetFullPath(path)))
        {
            // /dev/stdout may stand for a file that a shell is appending to.
            _ = existing.CanSeek ? existing.Seek(0, SeekOrigin.End) : 0;
            return existing;
        }

        existing.Dispose();
        return null;
    }

    // Replacing a private file must not make it public.
    private static FileStream CreateLike(string path, string model)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, BufferSize = 0 };
        if (!OperatingSystem.IsWindows() && File.Exists(model))
        {
            options.UnixCreateMode = File.GetUnixFileMode(model);
        }

        return new FileStream(path, options);
    }
}
