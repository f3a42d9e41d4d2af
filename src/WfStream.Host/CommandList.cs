using WfStream.Host.Clean;
using WfStream.Host.Commands;
using WfStream.Host.Dashboard;
using WfStream.Host.Decisions;
using WfStream.Host.Demo;
using WfStream.Host.Inspect;
using WfStream.Host.Run;
using WfStream.Host.Worker;

namespace WfStream.Host;

/// <summary>The verbs, in the order that the help lists them.</summary>
internal static class CommandList
{
    public static IReadOnlyList<ICommand> All { get; } =
    [
        new DemoCommand(), new InspectCommand(), new RunCommand(), new CleanCommand(),
        new WatchCommand(), new AcceptCommand(), new ReleaseCommand(),
        new WithdrawCommand(), new RejectCommand(), new ResetCommand(), new WorkerCommand(),
    ];
}
