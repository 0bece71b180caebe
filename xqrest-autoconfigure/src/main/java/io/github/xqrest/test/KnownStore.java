package io.github.xqrest.test;

import io.github.xqrest.functions.common.ValueCaches;
import io.github.xqrest.jobs.StartupJobs;
import io.github.xqrest.jobs.queue.BackgroundJob;
import io.github.xqrest.jobs.queue.JobQueue;
import io.github.xqrest.jobs.queue.JobWaiter;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.KeyValueStore;
import io.github.xqrest.store.Query;
import io.github.xqrest.work.UnitOfWork;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.context.ApplicationContext;

/**
 * Gives the tests of each module what a first start gives: an empty store in which the start-up functions have run, and no jobs or cached values.
 *
 * @param mayEmpty whether even a store that is not in memory may be emptied
 */
record KnownStore(ApplicationContext context, TestRunner runner, boolean mayEmpty) {

    void reset() {
        JobQueue queue = context.getBean(JobQueue.class);
        List<BackgroundJob> jobs = queue.all();
        jobs.forEach(queue::remove);
        runner.inTransaction(
                () -> jobs.forEach(job -> context.getBean(JobWaiter.class).await(job, UnitOfWork.current())));
        ValueCaches caches = context.getBean(ValueCaches.class);
        caches.names().forEach(caches::destroy);
        DocumentStore store = context.getBean(DocumentStore.class);
        runner.inTransaction(() -> empty(store, UnitOfWork.current()));
        context.getBeanProvider(StartupJobs.class).ifAvailable(StartupJobs::afterSingletonsInstantiated);
    }

    private void empty(DocumentStore store, UnitOfWork work) {
        if (store.skipIfUnused(work, Query.ALL)) {
            return;
        }
        Documents documents = store.documentsForWriting(work);
        if (!mayEmpty && !store.isInMemory()) {
            throw new IllegalStateException(
                    "XQuery tests delete everything in the store, and this one is not in memory. Set spring.datasource.url=jdbc:h2:mem:test"
                            + " for the tests, or xqrest.test.empty-store=true if this database is only for them.");
        }
        documents.delete(Query.ALL);
        documents.databases().names().forEach(documents.databases()::remove);
        Stream.of(KeyValueStore.Space.values()).forEach(documents.keyValues()::clear);
    }
}
