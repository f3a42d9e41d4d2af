using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Kafka.Sink;

/// <summary>A writer that waits out retriable errors, and is used the same way with transactions and without.</summary>
internal sealed class Outbox(IMessageWriter writer, bool isTransactional, Patience patience, string doing) : IDisposable
{
    public const string Opening = "start transactions";

    public const string OpeningHint =
        "A cluster of fewer than three brokers needs transaction.state.log.replication.factor and transaction.state.log.min.isr lowered, "
        + "and one without transactions needs --delivery at-least-once.";

    private bool isAbortable;

    public bool IsTransactional => isTransactional;

    public static Outbox Open(IKafkaClients kafka, string? transactionalId, int smallestLimit, Patience opening, Patience patience, string doing)
    {
        var writer = kafka.OpenWriter(transactionalId, smallestLimit);
        try
        {
            if (transactionalId is not null)
            {
                opening.Resume(Opening, () => InitTransactions(writer), OpeningHint);
            }

            return new Outbox(writer, transactionalId is not null, patience, doing);
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    public void Begin()
    {
        if (isTransactional)
        {
            writer.Begin();
            isAbortable = true;
        }
    }

    /// <summary>A message that is refused here is no part of the transaction, which would commit without it: never catch and go on.</summary>
    public void Send(Outgoing message)
    {
        try
        {
            writer.Send(message);
        }
        catch (KafkaRetriableException)
        {
            SendAgain(message);
        }
    }

    public void Flush() => patience.Resume(doing, writer.Flush);

    public void SendOffsets(TopicPartitionOffset[] offsets, IConsumerGroupMetadata generation) =>
        patience.Resume(doing, () => writer.SendOffsets(offsets, generation));

    /// <summary>Returns when all that was sent is safe. A commit that timed out may yet succeed, so it is resumed, never aborted.</summary>
    public void Commit()
    {
        try
        {
            isAbortable = false;
            patience.Resume(doing, isTransactional ? writer.Commit : writer.Flush);
        }
        catch (KafkaTxnRequiresAbortException)
        {
            isAbortable = true;
            throw;
        }
    }

    public void Abort()
    {
        isAbortable = false;
        patience.Resume(doing, writer.Abort);
    }

    /// <summary>A transaction that is left open holds up every reader of the output until it times out.</summary>
    public void Dispose()
    {
        try
        {
            if (isAbortable)
            {
                writer.Abort();
            }
        }
        catch (KafkaException)
        {
            // Then the next writer with this id aborts it, or else the broker does.
        }

        writer.Dispose();
    }

    /// <summary>librdkafka takes these refusals for passing ones, and would try for ever.</summary>
    private static void InitTransactions(IMessageWriter writer)
    {
        try
        {
            writer.InitTransactions();
        }
        catch (KafkaException failure) when (failure.Error.Code
            is ErrorCode.InvalidRequest or ErrorCode.PolicyViolation or ErrorCode.UnsupportedForMessageFormat)
        {
            throw new StageException(
                $"Could not {Opening}: {failure.Error.Reason.TrimEnd('.')}. {KafkaErrors.WithoutTransactions}", failure);
        }
    }

    private void SendAgain(Outgoing message) => patience.Resume(doing, () => writer.Send(message));
}
