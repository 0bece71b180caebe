package io.github.xqrest.autoconfigure;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.store.Schema;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.Assert;
import org.springframework.util.unit.DataSize;

/**
 * The settings under {@code xqrest}.
 *
 * @param locations Module roots. An import of /lib/x.xqy starts there.
 * @param catalogs OASIS XML catalogs, besides the catalog.xml of each module root. They map DTDs, schemas and stylesheets to local files.
 * @param basePath Prefix of all XQuery routes.
 * @param encodedSlashes Whether Tomcat lets %2F in a path through, so that it can reach a path variable.
 * @param onError What a broken module does to start-up.
 * @param output Default serialization parameters, such as indent=yes.
 * @param input Settings for request bodies.
 * @param reload Settings for reloading.
 * @param limits Limits on each request.
 * @param jobs Which functions run without a request on this instance.
 * @param resources What XQuery may reach.
 * @param properties Which configuration XQuery may read.
 * @param store Settings of the document store.
 * @param restApi Settings of the MarkLogic-style REST API.
 * @param rewrite Where the files of dscape/rewrite lie.
 * @param xquerrail Where the configuration of XQuerrail lies.
 * @param roxy Where the configuration of Roxy lies.
 */
@ConfigurationProperties("xqrest")
public record XqrestProperties(
        @DefaultValue(ModuleLocations.DEFAULT) List<String> locations,
        @DefaultValue List<String> catalogs,
        @DefaultValue("/") String basePath,
        @DefaultValue("false") boolean encodedSlashes,
        @DefaultValue("fail") OnError onError,
        @DefaultValue Map<String, String> output,
        @DefaultValue Input input,
        @DefaultValue Reload reload,
        @DefaultValue Limits limits,
        @DefaultValue Resources resources,
        @DefaultValue ReadableProperties properties,
        @DefaultValue Store store,
        @DefaultValue RestApi restApi,
        @DefaultValue Rewrite rewrite,
        @DefaultValue Xquerrail xquerrail,
        @DefaultValue Roxy roxy,
        @DefaultValue Jobs jobs) {

    /** Returns the base path: empty, or with a leading and no trailing slash. */
    String prefix() {
        return inRoots(basePath);
    }

    static String inRoots(String path) {
        return ("/" + path).replaceAll("/+", "/").replaceFirst("/$", "");
    }

    public enum OnError {
        /** Stop start-up with a report. */
        FAIL,
        /** Serve what loads, and report the rest. */
        SKIP
    }

    public enum JsonBinding {
        /** Maps and arrays. */
        MAPS,
        /** A json element, as in BaseX. */
        TREE
    }

    /** @param json What a JSON body becomes for a parameter without a declared type. */
    public record Input(@DefaultValue("maps") JsonBinding json) {}

    /** @param enabled Whether changed files show in the next request. On by default under DevTools. */
    public record Reload(@DefaultValue("false") boolean enabled) {}

    /**
     * @param bodySize Largest request body, forms and uploads included.
     * @param depth Deepest nesting of parsed XML, JSON and HTML.
     * @param timeout Time that the XQuery of one request, job or call from Java may take.
     * @param forwards Most forwards in one request.
     */
    public record Limits(
            @DefaultValue("64MB") DataSize bodySize,
            @DefaultValue("1000") int depth,

            @DefaultValue("30s") @DurationUnit(ChronoUnit.SECONDS)
            Duration timeout,

            @DefaultValue("10") int forwards) {
        public Limits {
            Assert.isTrue(
                    !bodySize.isNegative() && depth > 0 && forwards >= 0 && timeout.compareTo(Duration.ZERO) > 0,
                    "The limits cannot be switched off or be negative; set a high value instead");
        }
    }

    /**
     * @param startup Whether the start-up functions run.
     * @param scheduled Whether the scheduled functions run.
     */
    public record Jobs(
            @DefaultValue("true") boolean startup,
            @DefaultValue("true") boolean scheduled) {}

    /** @param allow Folders that XQuery may read and write, http(s) URL prefixes that it may read and send requests to, and env:NAME for environment variables. */
    public record Resources(@DefaultValue List<String> allow) {}

    /** @param allow Prefixes of the properties that xqrest:property() may read. */
    public record ReadableProperties(@DefaultValue List<String> allow) {}

    /**
     * @param initializeSchema When to create or migrate the store's tables. Embedded means H2 within the application, in memory or in a file.
     * @param cacheSize Memory for parsed documents. By default, an eighth of the heap.
     * @param localFolder Where the instance makes its folder for local copies of large documents. By default, java.io.tmpdir.
     * @param localSize Most disk space for the local copies. They also take at most half of the free space. With 0, none are made.
     * @param useIndexes Whether queries and searches use indexes, and have them built. Without, they test every document.
     */
    public record Store(
            @DefaultValue("embedded") Schema.Initialization initializeSchema,
            DataSize cacheSize,
            Path localFolder,
            @DefaultValue("10GB") DataSize localSize,
            @DefaultValue("true") boolean useIndexes) {

        public Store {
            cacheSize = requireNonNullElse(
                    cacheSize, DataSize.ofBytes(Runtime.getRuntime().maxMemory() / 8));
            localFolder = requireNonNullElse(localFolder, Path.of(System.getProperty("java.io.tmpdir")));
            Assert.isTrue(
                    !cacheSize.isNegative() && !localSize.isNegative(), "The sizes of the store cannot be negative");
        }
    }

    /**
     * @param folder Folder in the module roots with ext/, transforms/ and config/.
     * @param documents Settings of /v1/documents and /v1/search.
     */
    public record RestApi(
            @DefaultValue("/rest-api") String folder,
            @DefaultValue Documents documents) {
        /**
         * @param enabled Whether to open /v1/documents and /v1/search.
         * @param readRole Role needed to read and search.
         * @param writeRole Role needed to write and delete. By default, the role for reading.
         */
        public record Documents(
                @DefaultValue("false") boolean enabled,
                @Nullable String readRole,
                @Nullable String writeRole) {}
    }

    /**
     * @param routes Route file in the module roots.
     * @param rewriter Main module that returns the URL to dispatch to. It takes the place of the route file.
     * @param errorHandler Main module that answers errors in the modules that those two dispatch to.
     */
    public record Rewrite(
            @DefaultValue("/routes.xml") String routes,
            @DefaultValue("/rewrite.xqy") String rewriter,
            @DefaultValue("/error.xqy") String errorHandler) {}

    /** @param config XQuerrail's configuration file in the module roots. */
    public record Xquerrail(
            @DefaultValue("/_config/config.xml") String config) {}

    /** @param config Roxy's configuration module in the module roots. */
    public record Roxy(
            @DefaultValue("/app/config/config.xqy") String config) {}
}
