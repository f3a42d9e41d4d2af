using System.Text.Json;
using System.Text.Json.Serialization;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Publishing;

/// <summary>The events' serializers, generated at build time because reflection would slow every start.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(FiniteNumber), typeof(KebabCase<WindowClose>), typeof(KebabCase<LifecyclePhase>)])]
[JsonSerializable(typeof(WindowCleaned))]
[JsonSerializable(typeof(IncidentOpened))]
[JsonSerializable(typeof(IncidentUpdated))]
[JsonSerializable(typeof(IncidentClosed))]
[JsonSerializable(typeof(RegimeChanged))]
[JsonSerializable(typeof(FieldsChosen))]
[JsonSerializable(typeof(FieldChanged))]
[JsonSerializable(typeof(Degraded))]
[JsonSerializable(typeof(Lifecycle))]
internal sealed partial class EventJsonContext : JsonSerializerContext;

/// <summary>JSON has no NaN or infinity, so they are written as null, which reads back as NaN.</summary>
internal sealed class FiniteNumber : JsonConverter<double>
{
    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) => Write(writer, value);

    public static void Write(Utf8JsonWriter writer, double value)
    {
        if (double.IsFinite(value))
        {
            writer.WriteNumberValue(value);
        }
        else
        {
            writer.WriteNullValue();
        }
    }
}

internal sealed class KebabCase<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
