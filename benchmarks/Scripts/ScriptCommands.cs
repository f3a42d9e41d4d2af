using System.CommandLine;
using System.Diagnostics;

namespace WfStream.Scripts;

/// <summary>The experiments that are written in Python. Each script reads its own arguments, and has its own help.</summary>
internal static class ScriptCommands
{
    public static Command[] Create() =>
    [
        Script("remote-workers", "remote_workers.py", "Times a window with and without a remote worker."),
        Script("solvers", "paper/speed.py", "Times the solvers beside POT, and the kernel beside its loads and stores."),
        Script("paper-tables", "paper/tables.py", "The paper's 2-D cases and ADBench tables, and their chart."),
        Script("paper-molecules", "paper/molecules.py", "The paper's Tox21 table, beside Isolation Forest."),
        Script("paper-images", "paper/images.py", "The paper's masked images, on Fashion-MNIST."),
        Script("paper-diffusion", "paper/diffusion.py", "The paper's diffusion model, trained on raw and on cleaned data."),
    ];

    private static Command Script(string name, string file, string summary)
    {
        var command = new Command(name, summary) { TreatUnmatchedTokensAsErrors = false };

        // It hides the root's help, so that --help reaches the script.
        var help = new Option<bool>("--help", "-h");
        command.Add(help);
        command.SetAction(given => Run(file, given.GetValue(help) ? ["--help"] : given.UnmatchedTokens));
        return command;
    }

    private static int Run(string file, IReadOnlyList<string> arguments)
    {
        var start = Python.OnOneThread([.. Python.Command(file), .. arguments]);
        start.Environment["BENCHMARKS_FOLDER"] = AppContext.BaseDirectory;
        using var script = Process.Start(start)!;
        script.WaitForExit();
        return script.ExitCode;
    }
}
