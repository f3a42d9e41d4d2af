using WfStream.Actors.Errors;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Messages;
using WfStream.Connectors.Tests.Decoding;

namespace WfStream.Connectors.Tests.Formats;

public sealed class ProtobufTests
{
    private readonly byte[] reading = ProtobufSamples.Reading;

    [Theory]
    [InlineData(null)]
    [InlineData("Reading")]
    [InlineData("plant.Reading")]
    public async Task Framed_or_bare_it_gives_the_row_that_the_same_record_gives_as_JSON(string? message)
    {
        var json = await new TestTopic().DecodeAsync(
            """{"temp":21.5,"tilt":-3,"errors":0,"site":"Köln","vector":[0.1,0.2],"engine":{"rpm":-900},"taken":"2023-11-14T22:13:20Z","flow":4.5,"doors":{"left":true}}""");

        var decoded = await Topic(message).DecodeAsync(reading, RegistryStub.Frame(5, [0, .. reading]), RegistryStub.Frame(5, [2, 2, .. reading]));

        Assert.Equal(json.Fields.Notes, decoded.Fields.Notes);
        Assert.All(decoded.Rows, row => Assert.Equal(json.Rows[0], row));
    }

    [Fact]
    public async Task An_absent_scalar_is_zero_and_an_absent_message_is_missing()
    {
        var decoded = await Topic(null).DecodeAsync(reading, []);

        var row = decoded.Fields.Names.Zip(decoded.Rows[1]).ToDictionary();
        Assert.Equal([0, double.NaN, double.NaN], [row["temp"], row["engine.rpm"], row["flow"]]);
    }

    [Fact]
    public async Task A_cut_record_or_a_wrong_wire_type_is_rejected()
    {
        var decoded = await Topic(null).DecodeAsync(reading, reading[..^3], [0x08, 0x01]);

        Assert.Equal([null, Reasons.Undecodable, Reasons.Undecodable], decoded.Reasons);
    }

    [Fact]
    public void An_unknown_message_type_is_answered_with_those_that_there_are() =>
        Assert.Contains("plant.Engine, plant.Reading", Assert.Throws<SettingException>(() => ProtobufSamples.Load("Readng")).Message);

    private static TestTopic Topic(string? message) => new(format: new MessageFormat(new RecordLimits(), protobuf: ProtobufSamples.Load(message)));
}
