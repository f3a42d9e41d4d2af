using Akka.Actor;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Solving;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Cluster.Wire;

namespace WfStream.Host.Cluster.Lending;

/// <summary>A worker machine's front door: it opens a <see cref="Loan"/> for each stage that asks.</summary>
internal sealed class Lender : ReceiveActor
{
    public Lender(SolvingOptions options, ClusterStatus status, ILogger log) => Receive<Hello>(hello =>
    {
        if (hello == Hello.Current)
        {
            Context.ActorOf(Props.Create<Loan>(Sender, options, status, log));
        }
        else
        {
            Sender.Tell(new Goodbye($"it runs version {Hello.Current.Version}, and the stage runs another"));
        }
    });

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Stop);
}
