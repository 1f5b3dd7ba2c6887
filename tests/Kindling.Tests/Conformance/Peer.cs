using Kindling.Models;
using Kindling.Testing;

namespace Kindling.Tests.Conformance;

/// <summary>Skips the tests that the installed XGBoost cannot take part in.</summary>
internal static class Peer
{
    public static bool IsOld => XGBoostLibrary.Version < new Version(2, 0);

    public static void Require() => Skip.IfNot(XGBoostLibrary.IsAvailable, "XGBoost is not installed.");

    public static void RequireRecent()
    {
        Require();
        Skip.IfNot(XGBoostLibrary.Version >= new Version(3, 4), "KINDLING_XGBOOST does not name XGBoost 3.4.");
    }

    public static void RequireFor(Model model)
    {
        Require();
        bool old = !model.HasSeveralIntercepts
            && model.Trees.All(tree => tree.LeafSize == 1)
            && model.Objective.Kind is not (Objective.QuantileError or Objective.ExpectileError);
        if (!old)
        {
            RequireRecent();
        }
    }
}
