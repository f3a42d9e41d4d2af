using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using WfStream.Actors.Errors;
using WfStream.Host.Settings;

namespace WfStream.Host.Web;

/// <summary>A part of what the server serves.</summary>
/// <param name="Map">Adds its routes.</param>
/// <param name="Services">Adds the services that they need.</param>
internal sealed record WebRoutes(Action<IEndpointRouteBuilder> Map, Action<IServiceCollection>? Services = null);

/// <summary>The process's one HTTP server. Nothing can be changed through it: it answers only GET and HEAD.</summary>
internal sealed class WebServer : IAsyncDisposable
{
    private readonly WebApplication app;

    private WebServer(WebApplication app, IPAddress bound)
    {
        this.app = app;
        IsLoopback = IPAddress.IsLoopback(bound);
        var reachable = bound.Equals(IPAddress.Any) ? IPAddress.Loopback : bound.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback : bound;
        Address = new Uri($"http://{new IPEndPoint(reachable, new Uri(app.Urls.First()).Port)}/");
    }

    /// <summary>Where a browser on this machine finds it.</summary>
    public Uri Address { get; }

    public bool IsLoopback { get; }

    /// <summary>Starts it where the settings say, or gives null if they turn it off.</summary>
    public static async Task<WebServer?> StartAsync(SettingValues settings, params IReadOnlyList<WebRoutes> routes)
    {
        var endpoint = settings.Get(WebSettings.Http);
        while (endpoint is not null)
        {
            var app = Build(endpoint, routes);
            try
            {
                await app.StartAsync();
                return new WebServer(app, endpoint.Address);
            }
            catch (Exception error) when (error is IOException or SocketException)
            {
                await app.DisposeAsync();

                // Probes look for an address that was asked for, but nobody has been promised the default one.
                endpoint = settings.IsSet(WebSettings.Http) || endpoint.Port == 0
                    ? throw new StageException(
                        $"Cannot listen on {endpoint}: {error.GetBaseException().Message}. Give --http another address, or off.",
                        error)
                    : new IPEndPoint(endpoint.Address, 0);
            }
        }

        return null;
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
    }

    /// <summary>
    /// The empty builder reads no ASPNETCORE_* variable or settings file, so only <c>--http</c> decides where it
    /// listens.
    /// </summary>
    private static WebApplication Build(IPEndPoint endpoint, IReadOnlyList<WebRoutes> routes)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = 256;
            kestrel.Listen(endpoint);
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CommandLifetime>();
        foreach (var part in routes)
        {
            part.Services?.Invoke(builder.Services);
        }

        var app = builder.Build();
        app.Use(ReadOnly);
        foreach (var part in routes)
        {
            part.Map(app);
        }

        return app;
    }

    private static Task ReadOnly(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.CacheControl = "no-store";
        if (HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsHead(context.Request.Method))
        {
            return next(context);
        }

        context.Response.StatusCode = StatusCodes.Status405MethodNotAllowed;
        context.Response.Headers.Allow = "GET, HEAD";
        return Task.CompletedTask;
    }

    /// <summary>Leaves signals to the command, so that the server goes on answering while the stage drains.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
