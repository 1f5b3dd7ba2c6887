using System.Runtime.InteropServices;

namespace Kindling.Testing;

/// <summary>
/// The real XGBoost, to compare with. <c>KINDLING_XGBOOST</c> gives the path of its shared library, which is otherwise
/// the system's.
/// </summary>
public static class XGBoostLibrary
{
    private static readonly Lazy<nint> Loaded = new(Load);

    public static bool IsAvailable => Handle != 0;

    public static Version Version
    {
        get
        {
            XGBoostApi.XGBoostVersion(out int major, out int minor, out int patch);
            return new Version(major, minor, patch);
        }
    }

    internal static nint Handle => Loaded.Value;

    /// <summary>Stops XGBoost from printing warnings on the calling thread.</summary>
    internal static void Silence() => XGBoostApi.Check(XGBoostApi.XGBSetGlobalConfig("""{"verbosity":0}"""));

    // A path that was asked for must load: falling back would compare with the wrong release.
    private static nint Load() =>
        Environment.GetEnvironmentVariable("KINDLING_XGBOOST") is { Length: > 0 } path ? NativeLibrary.Load(path)
        : NativeLibrary.TryLoad("libxgboost.so.0", out nint handle) ? handle
        : NativeLibrary.TryLoad("xgboost", typeof(XGBoostLibrary).Assembly, null, out handle) ? handle
        : 0;
}
