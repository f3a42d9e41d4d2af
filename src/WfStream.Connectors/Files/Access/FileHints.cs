using WfStream.Connectors.Formats;

namespace WfStream.Connectors.Files.Access;

/// <summary>What the user has said about a file's form. Whatever is null is worked out from the file.</summary>
internal sealed record FileHints
{
    public FormatName Format { get; init; }

    public byte? Delimiter { get; init; }

    public bool? DecimalComma { get; init; }

    public bool? HasHeader { get; init; }

    /// <summary>The lines above the header, or above the first row if there is no header.</summary>
    public int? SkipLines { get; init; }
}
