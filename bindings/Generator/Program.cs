using Kindling.Generator;

string repository = args.Length > 0 ? args[0] : ".";
if (!File.Exists(Path.Combine(repository, Bindings.HeaderPath)))
{
    Console.Error.WriteLine($"There is no {Bindings.HeaderPath} here. Run this from the repository, or give its path.");
    return 1;
}

File.WriteAllText(
    Path.Combine(repository, Bindings.OutputPath),
    Bindings.Generate(File.ReadAllText(Path.Combine(repository, Bindings.HeaderPath))));
Console.WriteLine($"Wrote {Bindings.OutputPath}.");
return 0;
