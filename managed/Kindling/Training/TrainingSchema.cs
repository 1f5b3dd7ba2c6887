using Kindling.Distributed;

namespace Kindling;

/// <summary>What the data of a new model decides: its schema, and the objective unless one was given.</summary>
/// <param name="Schema">With its classes, and as yet no profiles.</param>
/// <param name="Task">The objective and its classes.</param>
/// <param name="Identifiers">The columns that were left out.</param>
internal sealed record TrainingSchema(ModelSchema Schema, TaskChoice Task, string[] Identifiers)
{
    /// <summary>Every worker makes the same call, and gets the same answer.</summary>
    public static TrainingSchema Choose(
        DMatrix data, BoosterOptions options, NumberedClasses numbered, Worker? worker, CancellationToken cancellation)
    {
        ModelSchema schema = SchemaBuilder.Build(data, worker, out string[] identifiers, cancellation);
        if (schema.Targets.Labels is [])
        {
            throw new DataValidationException("The training data has no labels.");
        }

        if (identifiers is [var first, ..]
            && options.MonotoneConstraints.Count + options.InteractionConstraints.Count > 0)
        {
            throw new DataValidationException(
                "It only identifies its rows, but to leave it out would move the constraints that go by position. "
                + "Choose the features, or give the constraints by name.",
                column: first);
        }

        TaskChoice task = TaskChooser.Choose(data.Targets, schema.Targets, options, numbered, worker);
        return new TrainingSchema(
            schema with { Targets = schema.Targets with { Classes = task.Classes } }, task, identifiers);
    }
}
