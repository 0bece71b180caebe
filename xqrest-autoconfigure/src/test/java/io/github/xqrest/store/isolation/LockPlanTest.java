package io.github.xqrest.store.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LockPlanTest {
    @Test
    void aNameNeedsNoFurtherLockWithItsFirstSlash() {
        LockPlan plan = new LockPlan(100, locks -> true);
        plan.readDocument("counter/n.xml", true);
        assertThat(plan.drainPending())
                .containsEntry(new Lock(Lock.Kind.DOCUMENT, "/counter/n.xml"), Lock.Mode.EXCLUSIVE);

        plan.readDocument("/counter/n.xml", true);

        assertThat(plan.drainPending()).isEmpty();
    }
}
