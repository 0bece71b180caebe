package io.github.xqrest.engine.xml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.engine.QueryException;
import net.sf.saxon.om.NamespaceUri;
import org.junit.jupiter.api.Test;

class NamespaceBudgetTest {
    private static final long LARGE_DOCUMENT = 100_000;

    private final NamespaceBudget budget = new NamespaceBudget(20_000);

    /** Returns how many URIs the budget takes before it refuses one. */
    private int fill(String prefix, long bytesOfDocument) {
        for (int count = 0; ; count++) {
            try {
                budget.addIfRoom(prefix + (1000 + count), bytesOfDocument);
            } catch (QueryException full) {
                assertThat(full.description()).contains("no room");
                return count;
            }
        }
    }

    @Test
    void documentsWithManyNamespacesLeaveHalfTheBudgetToOrdinaryOnes() {
        long size = NamespaceBudget.sizeOf("urn:a1000");
        assertThat(fill("urn:a", LARGE_DOCUMENT)).isEqualTo(10_000 / size);
        assertThat(fill("urn:b", size)).isEqualTo(10_000 / size);
    }

    @Test
    void aRefusedUriIsNotKept() {
        String huge = "urn:" + "x".repeat(5000);
        assertThatThrownBy(() -> budget.addIfRoom(huge, NamespaceBudget.sizeOf(huge)))
                .isInstanceOf(QueryException.class);
        assertThat(budget.find(huge)).isNull();
    }

    @Test
    void knownAndStoredNamespacesStayUsableWhenTheBudgetIsSpent() {
        fill("urn:a", 0);
        assertThat(budget.find("urn:a1000")).isSameAs(NamespaceUri.of("urn:a1000"));
        assertThat(budget.add("urn:stored")).isSameAs(NamespaceUri.of("urn:stored"));
    }
}
