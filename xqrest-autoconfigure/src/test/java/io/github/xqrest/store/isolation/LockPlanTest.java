package io.github.xqrest.store.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LockPlanTest {
    @Test
    void aPlanWithoutRoomLocksTopFoldersAndAtLastTheStore() {
        LockPlan plan = new LockPlan(100, locks -> locks <= 20);
        IntStream.range(0, 50).forEach(n -> plan.writeDocument("/a/" + n + ".xml"));
        plan.writeDocument("/b/deep/1.xml");
        plan.writeFolder("/b/");
        assertThat(plan.planned())
                .containsEntry(Lock.STORE, Lock.Mode.SHARED)
                .containsEntry(new Lock(Lock.Kind.TOP_FOLDER, "/a"), Lock.Mode.EXCLUSIVE)
                .containsEntry(new Lock(Lock.Kind.TOP_FOLDER, "/b"), Lock.Mode.EXCLUSIVE)
                .hasSize(7);
        IntStream.range(0, 20).forEach(n -> plan.writeDocument("/c" + n + "/1.xml"));
        assertThat(plan.planned()).containsEntry(Lock.STORE, Lock.Mode.EXCLUSIVE);
    }

    @Test
    void aRetryLeavesOutTheLocksThatAnEscalationCovers() {
        LockPlan first = new LockPlan(20, locks -> true);
        IntStream.range(0, 50).forEach(n -> first.writeDocument("/a/b/" + n + ".xml"));
        LockPlan retry = new LockPlan(20, locks -> true);
        retry.addAll(first.planned());
        assertThat(retry.drainPending().keySet())
                .containsExactly(Lock.STORE, new Lock(Lock.Kind.TOP_FOLDER, "/a"), new Lock(Lock.Kind.FOLDER, ""));
    }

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
