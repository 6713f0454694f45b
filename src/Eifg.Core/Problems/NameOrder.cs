namespace Eifg.Problems;

/// <summary>
/// Sorts named formulas by their dependencies. It does not recurse, so a long chain cannot overflow the stack.
/// </summary>
internal static class NameOrder
{
    /// <summary>Lists the names so that each comes after those that its formula uses.</summary>
    public static List<string> UsedFirst(
        List<string> names, Func<string, IEnumerable<string>> mentions, IReadOnlyDictionary<string, string> keyOf)
    {
        List<string> order = [];
        HashSet<string> waiting = [.. names], open = [];
        Stack<(string Name, Queue<string> Uses)> path = [];
        foreach (string root in names)
        {
            Enter(root);
            while (path.TryPeek(out (string Name, Queue<string> Uses) top))
            {
                if (top.Uses.TryDequeue(out string? used))
                {
                    Enter(used);
                    continue;
                }
                open.Remove(path.Pop().Name);
                order.Add(top.Name);
            }
        }
        return order;

        void Enter(string name)
        {
            if (open.Contains(name))
            {
                IEnumerable<string> loop = path.Reverse().Select(step => step.Name).SkipWhile(step => step != name);
                string mend = Vocabulary.Functions.Contains(name)
                    ? "It hides the built-in function of that name, so rename it."
                    : "Break the loop.";
                throw new InputException(
                    keyOf[name],
                    $"'{name}' is defined through itself ({string.Join(" → ", loop)} → {name}). {mend}");
            }
            if (!waiting.Remove(name))
                return;
            open.Add(name);
            path.Push((name, new Queue<string>(mentions(name))));
        }
    }
}
