using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Host.Tests.Commands;

namespace WfStream.Host.Tests.Wire;

public sealed class RefusalTests
{
    [Fact]
    public async Task An_unreachable_broker_is_named_and_no_secret_is_shown()
    {
        using var stream = new TestStream(needsFaults: true);
        stream.Broker.GoDown();

        var result = await new Tool().RunAsync(
            "run", "--brokers", stream.Brokers, "--input", "t", "--connect-timeout", "500ms",
            "-X", "security.protocol=sasl_plaintext", "-X", "sasl.mechanism=PLAIN", "-X", "sasl.username=me", "-X", "sasl.password=hunter2", "-X", "debug=all");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains($"wfstream: Cannot reach Kafka at {stream.Brokers}", result.Error);
        Assert.Contains("sasl.password", result.Error);
        Assert.DoesNotContain("hunter2", result.Error);
    }

    [Fact]
    public async Task A_missing_input_is_named_with_a_guess_and_is_not_created()
    {
        using var stream = new TestStream();
        string typo = stream.Topics.Input + "s";

        var result = await new Tool().RunAsync("run", "--brokers", stream.Brokers, "--input", typo, "--http", "off", "--connect-timeout", "2m");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains($"The topic {typo} does not exist at {stream.Brokers}. Did you mean {stream.Topics.Input}?", result.Error);
        Assert.Null(stream.Kafka.CountPartitions(typo));
    }

    [Theory]
    [InlineData("-X", "enable.auto.commit=true", "-X enable.auto.commit cannot be set")]
    [InlineData("-X", "acks=1", "-X acks cannot be set")]
    [InlineData("-X", "sasl.pasword=hunter2", "No such configuration property: \"sasl.pasword\"")]
    [InlineData("--clean-topic", "t", "--input and --clean-topic name the same topic")]
    [InlineData("--state-topic", "^t.*", "must be one topic's name")]
    public async Task A_setting_that_is_wrong_or_would_break_a_guarantee_is_refused_before_connecting(string flag, string value, string message)
    {
        using var stream = new TestStream(needsFaults: true);

        var result = await new Tool().RunAsync("run", "--brokers", stream.Brokers, "--input", "t", flag, value);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
        Assert.DoesNotContain("hunter2", result.Error);
    }

    [Theory]
    [InlineData(Requests.Produce, ErrorCode.TopicAuthorizationFailed, "exactly-once", "lacks a permission on the topic")]
    [InlineData(Requests.Produce, ErrorCode.TopicAuthorizationFailed, "at-least-once", "lacks a permission on the topic")]
    [InlineData(Requests.Produce, ErrorCode.MsgSizeTooLarge, "exactly-once", "Raise max.message.bytes")]
    [InlineData(Requests.JoinGroup, ErrorCode.GroupAuthorizationFailed, "exactly-once", "Read permission on the consumer group")]
    [InlineData(Requests.InitProducerId, ErrorCode.TransactionalIdAuthorizationFailed, "exactly-once", "Write and Describe on transactional ids")]
    [InlineData(Requests.Produce, ErrorCode.UnsupportedForMessageFormat, "at-least-once", "-X compression.type=gzip")]
    public async Task A_lasting_refusal_stops_the_stage_with_its_cause_and_nothing_is_lost(short request, ErrorCode error, string delivery, string remedy)
    {
        using var stream = new TestStream(needsFaults: true);
        stream.SendReadings(100);
        stream.Broker.FailRequests(request, [.. Enumerable.Repeat(error, 1000)]);

        var result = await stream.CommandAsync("run", "--until-end", "--http", "off", "--delivery", delivery);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(remedy, result.Error);
        stream.Broker.StopFailingRequests(request);
        await stream.RunToEndAsync("--delivery", delivery);
        stream.AssertNothingLost(mayRepeat: false);
    }

    [Theory]
    [InlineData(Requests.TxnOffsetCommit, ErrorCode.IllegalGeneration, "Still trying to publish")]
    [InlineData(Requests.EndTxn, ErrorCode.InvalidTxnState, "Going back to the last commit")]
    public async Task A_transaction_that_is_aborted_or_fails_fatally_is_done_again(short request, ErrorCode error, string said)
    {
        using var stream = new TestStream(needsFaults: true);
        stream.SendReadings(100, partitions: 1);
        stream.Broker.FailRequests(request, error);

        var result = await stream.RunToEndAsync();

        // The embedded broker may show the first attempt too, which a real one would hide.
        Assert.Contains(said, result.Error);
        stream.AssertNothingLost(mayRepeat: true);
    }

    [Fact]
    public void A_refusal_that_comes_while_a_window_is_still_being_sent_keeps_its_cause()
    {
        using var stream = new TestStream(needsFaults: true);
        using var writer = stream.Kafka.OpenWriter("writer", OutputTopic.DefaultMaxBytes);
        stream.Patience.Resume("start", writer.InitTransactions);
        stream.Broker.FailRequests(Requests.AddPartitionsToTxn, ErrorCode.TopicAuthorizationFailed);
        writer.Begin();

        var refusal = Assert.ThrowsAny<KafkaException>(() => SpinWait.SpinUntil(Send, RunningTool.Eventually));

        Assert.Equal(ErrorCode.TopicAuthorizationFailed, refusal.Error.Code);
        stream.Patience.Resume("abort", writer.Abort);

        bool Send()
        {
            writer.Send(new Outgoing(new TopicPartition(stream.Topics.Input, 0), null, [1]));
            return false;
        }
    }

    [Fact]
    public async Task A_broker_that_refuses_transactions_is_answered_with_the_setting_to_change()
    {
        using var stream = new TestStream(needsFaults: true);
        stream.Broker.FailRequests(Requests.InitProducerId, [.. Enumerable.Repeat(ErrorCode.PolicyViolation, 1000)]);

        var result = await stream.CommandAsync("run", "--until-end", "--http", "off");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("use --delivery at-least-once", result.Error);
    }

    [Fact]
    public async Task A_topic_that_is_deleted_stops_the_stage_with_its_name()
    {
        using var stream = new TestStream(needsFaults: true);
        await using var stage = stream.Start(asProcess: false);
        await stage.SaysAsync("took partitions");

        stream.Broker.FailTopic(stream.Topics.Rejected, ErrorCode.UnknownTopicOrPart);

        await stage.ExitsAsync(code: 1);
        Assert.Contains($"The topic {stream.Topics.Rejected} has been deleted", stage.Log);
    }

    [Fact]
    public async Task A_control_topic_that_is_made_anew_at_once_stops_the_stage_and_the_next_start_reports_it()
    {
        using var stream = new TestStream(needsFaults: true);
        stream.SendReadings(10, partitions: 1);
        await stream.RunToEndAsync();
        await using var stage = stream.Start(asProcess: false);
        await stage.SaysAsync("took partitions");

        stream.Broker.DeleteTopic(stream.Topics.Control);
        stream.Kafka.AutoCreate(stream.Topics.Control);

        await stage.ExitsAsync(code: 1);
        Assert.Contains($"The topic {stream.Topics.Control} has been deleted", stage.Log);
        Assert.Contains($"(topic-recreated): {stream.Topics.Control} is not the topic", (await stream.RunToEndAsync()).Error);
    }
}
