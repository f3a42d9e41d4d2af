using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace WfStream.Paper;

/// <summary>Lends the library to the scripts in python/paper, which make the paper's data with its own tools.</summary>
internal static class LibraryCommands
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new JsonStringEnumConverter() },
    };

    public static Command[] Create()
    {
        var library = new Command("library", "Answers each line of standard input with a line.") { Hidden = true };
        library.SetAction(_ => Answer());

        var records = new Argument<int>("records");
        var sweep = new Command("sweep", "Times the sweep kernel.") { Arguments = { records }, Hidden = true };
        sweep.SetAction(given => Reply(SweepTiming.Measure(given.GetValue(records))));
        return [library, sweep];
    }

    private static void Answer()
    {
        while (Console.ReadLine() is { } line)
        {
            var request = JsonSerializer.Deserialize<FilterRequest>(line, Json);
            Reply(request?.Run() ?? throw new JsonException("A request must be an object."));
        }
    }

    private static void Reply<T>(T reply) => Console.WriteLine(JsonSerializer.Serialize(reply, Json));
}
