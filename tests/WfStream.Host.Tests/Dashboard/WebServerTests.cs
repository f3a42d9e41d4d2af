using System.Net;
using WfStream.Actors.Errors;
using WfStream.Host.Dashboard;
using WfStream.Host.Settings;
using WfStream.Host.Web;

namespace WfStream.Host.Tests.Dashboard;

public class WebServerTests
{
    [Theory]
    [InlineData("9000", "127.0.0.1:9000")]
    [InlineData("localhost:9000", "127.0.0.1:9000")]
    [InlineData("http://0.0.0.0:9000/", "0.0.0.0:9000")]
    [InlineData("[::1]:9000", "[::1]:9000")]
    [InlineData("off", null)]
    public void An_address_is_on_loopback_unless_it_says_otherwise(string text, string? endpoint) =>
        Assert.Equal(endpoint, At(text).Get(WebSettings.Http)?.ToString());

    [Theory]
    [InlineData("")]
    [InlineData(":9000")]
    [InlineData("0:9000")]
    [InlineData("0.0.0.0")]
    [InlineData("70000")]
    [InlineData("example.test:80")]
    public void An_unclear_address_is_refused(string text) => Assert.StartsWith("--http must be a port", Assert.Throws<SettingException>(() => At(text)).Message);

    [Fact]
    public async Task A_busy_default_port_gives_way_to_a_free_one_but_a_busy_chosen_port_is_an_error()
    {
        await using var first = await WebServer.StartAsync(new SettingValues([]));
        await using var second = await WebServer.StartAsync(new SettingValues([]));
        Assert.True(first!.IsLoopback && second!.IsLoopback);
        Assert.NotEqual(first.Address, second!.Address);

        var failure = await Assert.ThrowsAsync<StageException>(() => WebServer.StartAsync(At($"{second.Address.Port}")));
        Assert.StartsWith($"Cannot listen on 127.0.0.1:{second.Address.Port}", failure.Message);
    }

    [Theory]
    [InlineData("GET", "localhost:1", HttpStatusCode.OK)]
    [InlineData("HEAD", "[::1]:1", HttpStatusCode.OK)]
    [InlineData("GET", "Dash.Example.Test", HttpStatusCode.OK)]
    [InlineData("GET", "other.example.test", HttpStatusCode.Forbidden)]
    [InlineData("POST", "localhost", HttpStatusCode.MethodNotAllowed)]
    public async Task The_dashboard_is_read_only_and_served_only_under_known_names(string method, string host, HttpStatusCode status)
    {
        await using var server = await WebServer.StartAsync(At("0"), DashboardRoutes.Of(new DashboardModel(new DashboardSubject("t")), ["dash.example.test"]));
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server!.Address };

        foreach (string path in new[] { "/", "/snapshot?range=99" })
        {
            using var request = new HttpRequestMessage(new HttpMethod(method), path) { Headers = { Host = host } };
            using var response = await client.SendAsync(request);
            Assert.Equal(status, response.StatusCode);
            Assert.Equal(status == HttpStatusCode.OK && path == "/", response.Headers.Contains("Content-Security-Policy"));
        }
    }

    private static SettingValues At(string address) => new([new GivenSetting(WebSettings.Http, [address], "--http")]);
}
