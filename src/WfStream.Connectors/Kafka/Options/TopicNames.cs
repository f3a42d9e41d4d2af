namespace WfStream.Connectors.Kafka.Options;

/// <summary>The topics of one stage. By default they are named after its input.</summary>
internal sealed record TopicNames(string Input)
{
    public string Clean { get; init; } = $"{Input}.clean";

    public string Rejected { get; init; } = $"{Input}.rejected";

    public string Events { get; init; } = $"{Input}.events";

    public string State { get; init; } = $"{Input}.state";

    public string Control { get; init; } = $"{Input}.control";

    public IReadOnlyList<string> Outputs => [Clean, Rejected, Events, State, Control];

    public IReadOnlyList<string> All => [Input, .. Outputs];
}
