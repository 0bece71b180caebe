package io.github.xqrest.engine.index;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.UType;
import org.jspecify.annotations.Nullable;

/**
 * The end of a downward path, which decides the {@link IndexDefinition} that can index the path.
 *
 * @param parent the name of the end's parent element; empty if it can be any element, null if it is the start of the path
 * @param leaf null for an empty path, and for nodes of mixed or other kinds
 * @param steps the number of steps in the path
 */
record PathEnd(@Nullable String parent, IndexDefinition.@Nullable Leaf leaf, String name, int steps) {
    static final PathEnd START = new PathEnd("", null, "", 0);

    static PathEnd of(List<Step> steps) {
        PathEnd pathEnd = START;
        for (Step step : steps) {
            pathEnd = pathEnd.then(step);
        }
        return pathEnd;
    }

    PathEnd then(Step step) {
        IndexDefinition.Leaf kind = step.selects(UType.ELEMENT)
                ? IndexDefinition.Leaf.ELEMENT
                : step.selects(UType.ATTRIBUTE)
                        ? IndexDefinition.Leaf.ATTRIBUTE
                        : step.selects(UType.TEXT) ? IndexDefinition.Leaf.TEXT : null;
        return then(new PathEnd(step.descends() ? "" : null, kind, step.name(), 1));
    }

    PathEnd thenAttribute(StructuredQName attribute) {
        return then(new PathEnd(null, IndexDefinition.Leaf.ATTRIBUTE, IndexDefinition.nameOf(attribute), 1));
    }

    /** Appends another path. */
    PathEnd then(PathEnd rest) {
        if (steps == 0 || rest.steps == 0) {
            return steps == 0 ? rest : this;
        }
        String within = rest.parent != null ? rest.parent : leaf == IndexDefinition.Leaf.ELEMENT ? name : "";
        return new PathEnd(within, rest.leaf, rest.name, steps + rest.steps);
    }

    /** Returns what the ends of both paths have in common. */
    PathEnd or(PathEnd other) {
        return new PathEnd(
                parent != null && parent.equals(other.parent) ? parent : "",
                leaf == other.leaf ? leaf : null,
                name.equals(other.name) ? name : "",
                Math.max(2, Math.max(steps, other.steps)));
    }

    /** Tells whether the path is one step to the children or attributes of its start. */
    boolean isDirect() {
        return parent == null;
    }

    /** Returns null if no field covers these nodes. Text without a named parent has no field, which would hold all text. */
    @Nullable
    IndexDefinition field(KeyType domain) {
        String within = requireNonNullElse(parent, "");
        return leaf == null || (leaf == IndexDefinition.Leaf.TEXT ? within : name).isEmpty()
                ? null
                : new IndexDefinition(within, leaf, name, domain);
    }
}
