using System.Security.Cryptography;
using System.Text;

namespace WfStream.Host.Dashboard;

/// <summary>A page as one self-contained HTML document.</summary>
internal sealed class DashboardPage
{
    private readonly string html;

    /// <param name="markup">The asset that goes inside the frame, which all pages share.</param>
    /// <param name="modules">They are joined in this order with their imports dropped, so their top-level names must differ.</param>
    /// <param name="sheets">Its style sheets.</param>
    private DashboardPage(string markup, string[] modules, string[] sheets)
    {
        var lines = modules.SelectMany(name => Asset(name).Split('\n'));
        string script = string.Join('\n', lines.Where(line => !line.StartsWith("import ", StringComparison.Ordinal)));
        string style = string.Concat(sheets.Select(Asset));
        Policy = $"default-src 'none'; script-src '{Hash(script)}'; style-src '{Hash(style)}'; img-src data:; connect-src 'self'; "
            + "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'";
        html = Asset("frame.html")
            .Replace("{{main}}", Asset(markup), StringComparison.Ordinal)
            .Replace("{{policy}}", Policy, StringComparison.Ordinal)
            .Replace("{{style}}", style, StringComparison.Ordinal)
            .Replace("{{script}}", script, StringComparison.Ordinal);
    }

    /// <summary>One topic or file, the same for the live dashboard and for a report.</summary>
    public static DashboardPage Stream { get; } = new(
        "page.html",
        [
            "dom.js", "format.js", "axes.js", "trends.js", "histogram.js", "scatter.js", "series.js", "incidents.js", "detail.js",
            "context.js", "overview.js", "main.js",
        ],
        ["page.css", "charts.css", "overview.css"]);

    /// <summary>The list of topics.</summary>
    public static DashboardPage Topics { get; } = new("topics.html", ["dom.js", "format.js", "topics.js"], ["page.css", "topics.css"]);

    /// <summary>Nothing runs but the page's own script, and no string can become markup even through a slip in it.</summary>
    public string Policy { get; }

    /// <summary>Unless the snapshot is of a file, the page then asks its server for a new one every second.</summary>
    public string Fill(ReadOnlySpan<byte> snapshot) =>
        html.Replace("{{snapshot}}", Encoding.UTF8.GetString(snapshot), StringComparison.Ordinal);

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(DashboardPage).Assembly.GetManifestResourceStream(name)!);

        // A browser hashes the text after it has turned CRLF into LF.
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }

    private static string Hash(string text) => $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}";
}
