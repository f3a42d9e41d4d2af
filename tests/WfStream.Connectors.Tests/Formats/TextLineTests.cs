using WfStream.Actors.Verdicts;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Lines;
using WfStream.Connectors.Formats.Messages;
using WfStream.Connectors.Tests.Files;

namespace WfStream.Connectors.Tests.Formats;

public sealed class TextLineTests
{
    private static readonly RecordLimits Limits = new();

    [Theory]
    [InlineData("air,rack=12 temp=21.5,n=-3i,u=4u,on=T 1750000000000000001\n", "name='air' tags.rack:Enum='12' fields.temp=21.5 fields.n=-3 fields.u=4 fields.on=1 timestamp:Timestamp=1.75E+18")]
    [InlineData("air a=1.e2,b=-.5,c=FALSE", "name='air' fields.a=100 fields.b=-0.5 fields.c=0")]
    [InlineData("""my\ air,a\=b=c\,d\e f\ g="x, \"y\" \\ z=1" """, """name='my air' tags.a=b:Enum='c,d\e' fields.f g='x, "y" \ z=1'""")]
    [InlineData("air note=\"two\nlines\"", "name='air' fields.note='two\nlines'")]
    [InlineData("# batch\na v=1\r\n\nb v=2 5", "metrics[0].name='a' metrics[0].fields.v=1 metrics[1].name='b' metrics[1].fields.v=2 metrics[1].timestamp:Timestamp=5")]
    public async Task Line_protocol_is_recognised_and_read(string message, string values) =>
        Assert.Equal([values], await Visits.OfAsync(new MessageFormat(Limits), message));

    [Theory]
    [InlineData("")]
    [InlineData("air")]
    [InlineData("air,host=a")]
    [InlineData("air,host= v=1")]
    [InlineData("air v=")]
    [InlineData("air v=1,")]
    [InlineData("air v=NaN")]
    [InlineData("air v=1.5i")]
    [InlineData("air v=-1u")]
    [InlineData("air v=21,5")]
    [InlineData("air v=\"open")]
    [InlineData("air v=1 noon")]
    [InlineData("air v=1 5 6")]
    public async Task A_point_that_breaks_the_protocol_is_one_rejection(string message) => Assert.Equal(
        ["name='air' fields.v=1", Reasons.Undecodable, "name='air' fields.v=2"],
        await Visits.OfAsync(new MessageFormat(Limits), "air v=1", message, "air v=2"));

    [Fact]
    public async Task A_file_of_line_protocol_is_read_and_written_back()
    {
        var text = "# DML\nair,host=a temp=21.5 1\nair,host=b temp=22.25 2\n"u8.ToArray();

        var file = await TestFile.ReadAsync(text);

        Assert.Equal(("line protocol", 2), (file.File.Description, file.Records.Length));
        Assert.Contains("fields.temp", file.Decoded.Fields.Names);
        Assert.Equal(text, file.Write(_ => true));
    }

    [Theory]
    [InlineData("\"hall, east\",21.5,1234\r\n")]
    [InlineData("hall, east;21,5;1.234,0")]
    [InlineData("hall, east\t21.5\t1234")]
    [InlineData("hall, east | 21.5 | 1,234.0")]
    public async Task A_row_of_CSV_is_recognised_and_read(string message) =>
        Assert.Equal(["column1='hall, east' column2=21.5 column3=1234"], await Visits.OfAsync(new MessageFormat(Limits), message));

    [Fact]
    public async Task Most_of_the_first_messages_decide_what_is_a_fault()
    {
        var rows = await Visits.OfAsync(new MessageFormat(Limits), "a,1,2,3", "a,1", "a,2", "junk", """{"v":1}""");
        var json = await Visits.OfAsync(new MessageFormat(Limits), "a,1", "error code=5", """{"v":1}""", "7");

        Assert.Equal([Reasons.Undecodable, "column1='a' column2=1", "column1='a' column2=2", Reasons.Undecodable, "v=1"], rows);
        Assert.Equal([Reasons.Undecodable, Reasons.Undecodable, "v=1", "$=7"], json);
    }

    [Fact]
    public async Task A_restart_among_cut_rows_keeps_the_number_of_columns()
    {
        var format = new MessageFormat(Limits);
        format.Recall(["column3", "column1", "column2"]);

        Assert.Equal([Reasons.Undecodable, Reasons.Undecodable, "column1='a' column2=1 column3=2"], await Visits.OfAsync(format, "a,1", "a,1", "a,1,2"));
    }

    [Fact]
    public async Task A_restart_among_stray_rows_does_not_turn_JSON_into_CSV()
    {
        var format = new MessageFormat(Limits);
        format.Recall(["temp"]);

        Assert.Equal([Reasons.Undecodable], await Visits.OfAsync(format, "a,1"));
    }

    [Fact]
    public async Task The_settings_name_the_columns_or_rule_out_a_guess()
    {
        var named = new MessageFormat(Limits, text: new TopicText(Limits, columns: ["site", "temp"]));
        var words = new MessageFormat(Limits, text: new TopicText(Limits, FormatName.Csv));
        var json = new MessageFormat(Limits, text: new TopicText(Limits, FormatName.Json));

        Assert.Equal([Reasons.Missing, "site='a' temp=1"], await Visits.OfAsync(named, "site,temp", "a,1"));
        Assert.Equal(["column1='a' column2='b'"], await Visits.OfAsync(words, "a,b"));
        Assert.Equal([Reasons.Undecodable, Reasons.Undecodable], await Visits.OfAsync(json, "a,1", "air v=1"));
    }
}
