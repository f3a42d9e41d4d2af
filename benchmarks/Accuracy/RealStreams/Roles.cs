namespace WfStream.Accuracy.RealStreams;

/// <summary>What a stream's columns mean, so that a fault can be written where it would happen. No cleaner is told.</summary>
internal sealed record Roles
{
    public string? Time { get; init; }

    /// <summary>The column that names the series.</summary>
    public string? Device { get; init; }

    /// <summary>Whether the devices measure the same things in much the same place.</summary>
    public bool Fleet { get; init; }

    public string[] Measures { get; init; } = [];

    /// <summary>The measures that move in small steps.</summary>
    public string[] Smooth { get; init; } = [];

    /// <summary>The measures that follow a curve with next to no noise.</summary>
    public string[] Silky { get; init; } = [];

    public string[] Text { get; init; } = [];

    /// <summary>A well-formed value that the first text column never has.</summary>
    public string? Novel { get; init; }
}
