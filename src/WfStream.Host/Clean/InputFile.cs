using WfStream.Actors.Errors;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Files;
using WfStream.Connectors.Files.Access;
using WfStream.Host.Commands;
using WfStream.Host.Settings;

namespace WfStream.Host.Clean;

/// <summary>The file that a command names, or standard input, opened as its settings say.</summary>
internal sealed record InputFile(string Name, IRecordFile File, FileSource Source, DecoderOptions Options) : IDisposable
{
    /// <summary>Its name, and what it turned out to be.</summary>
    public string Description => $"{Name} ({File.Description})";

    /// <summary>Reads its first records. That can wait for ever on a pipe, so it gives way to Ctrl+C.</summary>
    public static async Task<InputFile> OpenAsync(Invocation invocation)
    {
        var (options, hints) = (FormatSettings.Read(invocation.Settings), FileSettings.Read(invocation.Settings));
        try
        {
            return await Task.Run(() => Open(invocation.Operand!, invocation.Terminal.Input, options, hints)).WaitAsync(invocation.Terminal.Stopping);
        }
        catch (OperationCanceledException)
        {
            throw new StageException("Stopped while reading the first records.");
        }
        catch (OutOfMemoryException error)
        {
            throw MemoryShortage.Of($"The start of {invocation.Operand}", error);
        }
    }

    public void Dispose() => File.Dispose();

    private static InputFile Open(string path, Stream standardInput, DecoderOptions options, FileHints hints)
    {
        var (name, stream) = path == CleanOutputs.StandardStream ? ("stdin", standardInput) : (path, RecordFiles.OpenRead(path));
        var file = RecordFiles.Open(stream, name, hints, options.Limits);
        try
        {
            return new InputFile(name, file, new FileSource(file, name, options), options);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
