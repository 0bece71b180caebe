package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.Stack;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.tree.tiny.TinyBuilder;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Saxon's tree builder without its locks. It keeps a synchronized {@link Stack}, which costs a quarter of the time
 * of parsing, and has no setting for that. Where the stack cannot be replaced, this is the plain builder.
 */
final class UnlockedBuilder extends TinyBuilder {
    /** From this release on, Java warns of changes to final fields. */
    private static final int FINAL_MEANS_FINAL = 26;

    private static final @Nullable Field STACK = Runtime.version().feature() < FINAL_MEANS_FINAL
            ? ReflectionUtils.findField(TinyBuilder.class, "namespaceStack", Stack.class)
            : null;
    private static final boolean REPLACEABLE = STACK != null && STACK.trySetAccessible();

    UnlockedBuilder(PipelineConfiguration pipeline) {
        super(pipeline);
        setStatistics(TreeSize.SMALL);
        if (REPLACEABLE) {
            ReflectionUtils.setField(requireNonNull(STACK), this, new UnlockedStack());
        }
    }

    @SuppressWarnings({"serial", "UnsynchronizedOverridesSynchronized"})
    private static final class UnlockedStack extends Stack<Object> {
        @Override
        public Object push(Object item) {
            if (elementCount == elementData.length) {
                ensureCapacity(elementCount + 1);
            }
            elementData[elementCount++] = item;
            return item;
        }

        @Override
        public Object pop() {
            return elementData[--elementCount];
        }

        @Override
        public Object peek() {
            return elementData[elementCount - 1];
        }

        @Override
        public boolean isEmpty() {
            return elementCount == 0;
        }
    }
}
