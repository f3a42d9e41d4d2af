using WfStream.Host.Tests.Clean;
using WfStream.Host.Tests.Commands;

namespace WfStream.Host.Tests.Wire;

public sealed class TokenTests : IDisposable
{
    private readonly TestStream stream = new(needsFaults: true);
    private readonly Folder folder = new();
    private readonly Gateway gateway;

    public TokenTests() => gateway = new Gateway(stream.Brokers);

    private string[] Run =>
    [
        "run", "--brokers", gateway.Address, "--input", stream.Topics.Input, "--connect-timeout", "2m", "--http", "off",
        "-X", "security.protocol=sasl_plaintext",
    ];

    public void Dispose()
    {
        gateway.Dispose();
        stream.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task Every_client_logs_in_with_the_token_of_a_file_which_is_never_logged()
    {
        gateway.Admits = token => token == "hunter2";
        stream.SendReadings(100, partitions: 1);

        await using var stage = new ToolTask([.. Run, "--until-end", "--token-file", folder.Write("token", ["hunter2"])]);

        await stage.ExitsAsync();
        stream.AssertNothingLost(mayRepeat: false);
        Assert.DoesNotContain("hunter2", stage.Log);
    }

    [Fact]
    public async Task A_token_that_cannot_be_had_ends_the_start_with_the_name_of_its_setting()
    {
        var result = await new Tool().RunAsync([.. Run, "--token-file", folder["missing"]]);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("Could not get a token from --token-file", result.Error);
    }

    [SkippableFact]
    public async Task A_running_stage_fetches_fresh_tokens_from_a_command_and_logs_in_again_with_them()
    {
        Skip.If(OperatingSystem.IsWindows(), "The command is for a POSIX shell.");
        const string Claims = """$(printf '{"exp":%d}' $(($(date +%s) + 6)) | base64 | tr -d =)""";
        Sign("first");
        stream.SendReadings(100, partitions: 1);
        await using var stage = new ToolTask(
            [.. Run, "--max-wait", "100ms", "--token-command", $"echo \"e30.{Claims}.$(cat '{folder["signature"]}')\""]);
        await stage.UntilAsync(stream.IsAllOut);

        Sign("second");
        gateway.Disconnect();
        stream.SendReadings(100, partitions: 1);

        await stage.UntilAsync(stream.IsAllOut);
        await stage.TerminateAsync();
        stream.AssertNothingLost(mayRepeat: true);

        void Sign(string signature)
        {
            File.Move(folder.Write("draft", [signature]), folder["signature"], overwrite: true);
            gateway.Admits = token => token.EndsWith(signature, StringComparison.Ordinal);
        }
    }
}
