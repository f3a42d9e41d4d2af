using System.Buffers.Text;
using System.Text;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Tests.Kafka;

public sealed class TokenSourceTests
{
    private static readonly DateTimeOffset Now = new(2030, 1, 2, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    public void A_token_is_shared_for_a_minute_and_then_fetched_again()
    {
        int fetches = 0;
        var source = new TokenSource("--token-file", () => $"token{++fetches}\r\n");

        Assert.Equal(("token1", Now.AddMinutes(5)), (source.Get(Now).Value, source.Get(Now.AddSeconds(59)).Expires));
        Assert.Equal("token2", source.Get(Now.AddSeconds(60)).Value);
    }

    [Fact]
    public void A_jwt_lasts_as_long_as_it_says()
    {
        string claims = Base64Url.EncodeToString(Encoding.UTF8.GetBytes($$"""{"exp":{{Now.AddSeconds(20).ToUnixTimeSeconds()}}}"""));
        var source = new TokenSource("--token-file", () => $"e30.{claims}.c2ln");

        Assert.Equal(Now.AddSeconds(20), source.Get(Now).Expires);
        Assert.Contains("expired at 2030-01-02 12:00:20Z", Assert.Throws<StageException>(() => source.Get(Now.AddSeconds(21))).Message);
    }

    [Fact]
    public void A_command_gives_its_output() => Assert.Equal("abc", TokenSource.FromCommand("echo abc").Get(Now).Value);

    [Theory]
    [InlineData("echo hunter2 && exit 3", "exit code 3")]
    [InlineData("echo token: hunter2", "the token alone")]
    [InlineData("exit 0", "gave nothing")]
    public void A_failure_names_the_setting_and_the_cause_and_never_the_token(string command, string cause)
    {
        string message = Assert.Throws<StageException>(() => TokenSource.FromCommand(command).Get(Now)).Message;

        Assert.Matches($"--token-command: .*{cause}", message);
        Assert.DoesNotContain("hunter2", message);
    }
}
