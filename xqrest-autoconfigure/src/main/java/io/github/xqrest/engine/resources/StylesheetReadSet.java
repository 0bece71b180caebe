package io.github.xqrest.engine.resources;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** The read set of a stylesheet's compilation: its imports and what its static expressions read. Repeating the reads detects changes. */
public final class StylesheetReadSet {
    /** Saxon evaluates static expressions with the resolvers of the configuration, which all threads share. */
    private static final ThreadLocal<@Nullable StylesheetReadSet> COLLECTING = new ThreadLocal<>();

    private final List<BooleanSupplier> reads = new ArrayList<>();

    /** A read whose results are equal for as long as the resource is the same. */
    public interface Read<T> {
        @Nullable
        T result() throws XPathException;
    }

    public <T> T collecting(Supplier<T> compilation) {
        StylesheetReadSet outer = COLLECTING.get();
        COLLECTING.set(this);
        try {
            return compilation.get();
        } finally {
            COLLECTING.set(outer);
        }
    }

    public boolean isCurrent() {
        return reads.stream().allMatch(BooleanSupplier::getAsBoolean);
    }

    public static <T> @Nullable T recorded(Read<T> read) throws XPathException {
        StylesheetReadSet into = COLLECTING.get();
        if (into == null) {
            return read.result();
        }
        try {
            T result = read.result();
            into.reads.add(() -> Objects.equals(result, resultOrCode(read)));
            return result;
        } catch (XPathException unavailable) {
            Object code = unavailable.getErrorCodeQName();
            into.reads.add(() -> Objects.equals(code, resultOrCode(read)));
            throw unavailable;
        }
    }

    /** Records a read that always counts as changed, because comparing its result would cost more than compiling again. */
    static void noteUnrepeatable() {
        StylesheetReadSet into = COLLECTING.get();
        if (into != null) {
            into.reads.add(() -> false);
        }
    }

    private static @Nullable Object resultOrCode(Read<?> read) {
        try {
            return read.result();
        } catch (XPathException unavailable) {
            return unavailable.getErrorCodeQName();
        }
    }
}
