using WfStream.Actors.Checks;
using WfStream.Actors.Checks.Text;
using WfStream.Actors.Events;
using WfStream.Actors.State;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Judging;

/// <summary>One partition's checks of text, time, repeats and silence. They run before its numbers are judged.</summary>
internal sealed class RecordChecks
{
    private readonly PartitionState state;
    private readonly List<StreamEvent> news;
    private readonly List<CheckStore> stores = [];
    private readonly CheckStore resets;
    private IRecordCheck[] checks;
    private string lastReset = "";

    public RecordChecks(PartitionState state, List<StreamEvent> news)
    {
        (this.state, this.news) = (state, news);
        resets = new CheckStore(state, StateKeys.Checks + "reset", news);
        resets.Restore((_, reader) => lastReset = reader.ReadString());
        checks = Open();
    }

    public void Run(CheckedWindow window)
    {
        var reset = window.Rows.Lease.Corrections().LastOrDefault(each => each is Correction.Reset { Group: null });
        if (reset is not null && reset.Id != lastReset)
        {
            Forget(reset.Id);
        }

        foreach (var check in checks)
        {
            check.Run(window);
        }
    }

    // The first to object gives the reason.
    private IRecordCheck[] Open() =>
    [
        new StateWordsCheck(Store("words")),
        new TimeCheck(Store("time")),
        new TextCheck(Store("text")),
        new RepeatCheck(Store("repeats"), new RecentRecords(Store("recent"))),
        new SilenceCheck(Store("senders")),
    ];

    private CheckStore Store(string name)
    {
        stores.Add(new CheckStore(state, $"{StateKeys.Checks}{name}/", news));
        return stores[^1];
    }

    private void Forget(string reset)
    {
        stores.ForEach(store => store.DeleteAll());
        stores.Clear();
        (checks, lastReset) = (Open(), reset);
        resets.Put("", writer => writer.Write(reset));
    }
}
