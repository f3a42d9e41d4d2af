using System.Reflection.PortableExecutable;

namespace WfStream.Speed.Rigs;

/// <summary>A program to measure, by the words of its command.</summary>
internal sealed class Tool(params string[] command)
{
    /// <summary>This program, which also holds the peers.</summary>
    public static Tool Self { get; } = new("dotnet", typeof(Tool).Assembly.Location);

    /// <summary>The <c>wfstream</c> that was built with this program.</summary>
    public static Tool BuiltAlong()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "wfstream.dll");
        using var image = new PEReader(File.OpenRead(path));
        if (image.PEHeaders.CorHeader is { ManagedNativeHeaderDirectory.Size: 0 })
        {
            Console.Error.WriteLine("This build is not compiled ahead of time, so it is slower. Use benchmarks/run.");
        }

        return new Tool("dotnet", path);
    }

    public Child Start(params string[] arguments) => new([.. command, .. arguments]);
}
