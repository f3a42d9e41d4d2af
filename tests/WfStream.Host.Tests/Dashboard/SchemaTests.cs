using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using WfStream.Actors.Events;
using WfStream.Actors.Publishing;

namespace WfStream.Host.Tests.Dashboard;

/// <summary>
/// Checks schemas/ against what a stage really published. The schemas allow unknown properties, so that they accept later
/// versions; here they are made strict, so that nothing can be published without being described.
/// </summary>
[Collection(nameof(CleanedTopic))]
public class SchemaTests(CleanedTopic topic)
{
    private static readonly Dictionary<string, JsonSchema> Schemas = Load();

    [Fact]
    public void Every_type_of_event_fits_its_schema_with_and_without_values()
    {
        // A healthy run is never degraded, and has no groups.
        StreamEvent[] others = [new Degraded(DegradedCauses.WorkerLost, "m"), new RegimeChanged(1, [new FieldMove("f", double.NaN, 2)], "g")];
        List<byte[]> published = [.. topic.Read("pumps.events").Select(message => message.Value!)];
        var read = published.Select(bytes => EventJson.Read(bytes)!).ToList();
        var made = others.Concat(read.Select(envelope => envelope.Data.WithoutValues())).Select(data => EventJson.Write(read[0] with { Data = data }));
        var events = published.Concat(made).Select(bytes => JsonNode.Parse(bytes)!).ToList();

        Assert.Equal(EventTypes.ByType.Keys.Order(), events.Select(each => (string)each["type"]!).Distinct().Order());
        Assert.All(events, each => Assert.Empty(Errors(((string)each["type"]!)["wfstream.".Length..], each)));
    }

    [Fact]
    public void Every_explanation_fits_its_schema()
    {
        var explanations = topic.Read("pumps.rejected").Select(message => JsonNode.Parse(message.Headers.GetLastBytes("wfstream.explanation"))!).ToList();

        Assert.Superset(new HashSet<string?> { "far", "undecodable" }, explanations.Select(each => (string?)each["reason"]).ToHashSet());
        Assert.All(explanations, each => Assert.Empty(Errors("explanation.v1", each)));
    }

    [Theory]
    [InlineData("rejected", "\"many\"")]
    [InlineData("undescribed", "1")]
    [InlineData("samples", """[{"offset":1,"reason":"far","score":1,"text":"","fields":[{"field":"f"}]}]""")]
    public void An_event_that_strays_from_its_schema_is_caught(string property, string value)
    {
        var opened = topic.Read("pumps.events").Select(message => JsonNode.Parse(message.Value)!).First(each => (string?)each["type"] == "wfstream.incident.opened.v1");
        Assert.Empty(Errors("incident.opened.v1", opened));
        opened["data"]!["incident"]![property] = JsonNode.Parse(value);

        Assert.NotEmpty(Errors("incident.opened.v1", opened));
    }

    private static List<string> Errors(string schema, JsonNode instance)
    {
        var results = Schemas[$"{schema}.schema.json"].Evaluate(
            JsonSerializer.SerializeToElement(instance), new EvaluationOptions { OutputFormat = OutputFormat.List, RequireFormatValidation = true });
        return results.IsValid ? [] : [schema, .. (results.Details ?? []).SelectMany(detail => detail.Errors?.Select(error => $"{detail.InstanceLocation}: {error.Value}") ?? [])];
    }

    private static Dictionary<string, JsonSchema> Load()
    {
        var options = new BuildOptions { SchemaRegistry = new SchemaRegistry() };
        return Directory.GetFiles(Repository.PathOf("schemas"), "*.json").ToDictionary(
            path => Path.GetFileName(path),
            path => JsonSchema.FromText(Strict(JsonNode.Parse(File.ReadAllText(path)))!.ToJsonString(), options, new Uri($"schema://wfstream/{Path.GetFileName(path)}")));
    }

    private static JsonNode? Strict(JsonNode? node)
    {
        if (node is JsonObject schema)
        {
            schema.ToList().ForEach(entry => Strict(entry.Value));
            if (schema.ContainsKey("required"))
            {
                schema["additionalProperties"] = false;
            }
        }

        return node;
    }
}
