package io.github.xqrest.autoconfigure;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.marklogic.MarkLogicDialect;
import io.github.xqrest.exchange.BodyBudget;
import io.github.xqrest.exchange.Services;
import io.github.xqrest.functions.BeanFunctions;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.functions.common.ValueCaches;
import io.github.xqrest.functions.http.HttpSender;
import io.github.xqrest.jobs.queue.JobWaiter;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.StoreResolver;
import io.github.xqrest.transaction.Transactions;
import java.io.IOException;
import java.util.function.Supplier;
import net.sf.saxon.lib.ExtensionFunctionDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.context.ApplicationContext;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.client.RestClient;

/** Creates an engine with everything that depends on it: at start-up, and again whenever the engine's pool of names runs low. */
final class GenerationFactory implements Supplier<LiveApplication.Generation> {
    private final XqrestProperties properties;

    private final Transactions transactions;
    private final Watchdog watchdog;
    private final ResultWriter.Converters converters;
    private final ApplicationContext context;
    private final Engine.Settings settings;
    private final Supplier<RestClient> restClient;
    private final BodyBudget bodies = new BodyBudget(Runtime.getRuntime().maxMemory());

    GenerationFactory(
            XqrestProperties properties,
            DocumentStore store,
            Transactions transactions,
            Watchdog watchdog,
            ResultWriter.Converters converters,
            ApplicationContext context)
            throws IOException {
        this.properties = properties;

        this.transactions = transactions;
        this.watchdog = watchdog;
        this.converters = converters;
        this.context = context;
        this.restClient = SingletonSupplier.of(() -> RestClients.of(context));
        this.settings = new Engine.Settings(
                ModuleLocations.resolve(
                        properties.locations(), context, properties.reload().enabled()),
                properties.resources().allow(),
                ModuleLocations.catalogs(properties.catalogs(), context),
                properties.limits().timeout(),
                properties.limits().depth(),
                new MarkLogicDialect(),
                context.getBean(CompatibilityProperties.class).compatibility(),
                store.isAvailable() ? new StoreResolver(store) : null,
                properties.store().useIndexes(),
                configuration -> context.getBeanProvider(SaxonConfigurationCustomizer.class)
                        .orderedStream()
                        .forEach(customizer -> customizer.customize(configuration)),
                context.getBean(SearchProperties.class).settings());
    }

    @Override
    public LiveApplication.Generation get() {
        Engine engine = new Engine(settings, watchdog);
        if (context.getBean(ProfilerProperties.class).isOn(properties)) {
            engine.allowProfiling();
        }
        Services services = services(engine);
        HttpSender http = new HttpSender(
                restClient,
                engine.resources().policy(),
                properties.limits().bodySize().toBytes());
        engine.resources().fetchWith(http::fetch);
        LibraryContext libraries = new LibraryContext(
                engine.xml(),
                engine.resources(),
                services.reader(),
                services.writer(),
                http,
                context.getBean(JobWaiter.class),
                context.getBean(ValueCaches.class));
        context.getBeanProvider(LibraryProvider.class).orderedStream().forEach(provider -> {
            provider.libraries(libraries).forEach(engine.functions()::register);
            provider.modules().forEach(engine.functions()::bundle);
        });
        BeanFunctions.find(
                        (ConfigurableListableBeanFactory) context.getAutowireCapableBeanFactory(),
                        transactions,
                        engine.xml())
                .forEach(engine.functions()::supply);
        context.getBeanProvider(ExtensionFunctionDefinition.class).forEach(engine.functions()::supply);
        return new LiveApplication.Generation(
                services,
                context.getBeanProvider(FrontEnd.class).orderedStream().toList());
    }

    private Services services(Engine engine) {
        Serialization defaults;
        try {
            defaults = Serialization.of(properties.output(), engine.xml());
        } catch (QueryException invalid) {
            throw new InvalidConfigurationPropertyValueException(
                    "xqrest.output", properties.output(), invalid.description());
        }
        BodyReader reader = new BodyReader(
                engine.xml(),
                properties.input().json() == XqrestProperties.JsonBinding.TREE
                                || engine.xml().has(Profile.Switch.BASEX_JSON)
                        ? "direct"
                        : "xquery");
        return new Services(
                engine,
                reader,
                new ResultWriter(engine.xml(), defaults, converters),
                properties.prefix(),
                properties.limits().bodySize().toBytes(),
                bodies,
                properties.limits().forwards());
    }
}
