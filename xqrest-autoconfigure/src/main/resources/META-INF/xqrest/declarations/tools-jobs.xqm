(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace jobs = "http://basex.org/modules/jobs";

(:~ The variables of a job. :)
declare function jobs:bindings($id as xs:string) as map(*) external;

(:~ The id of the running job, or one that stands for the request. :)
declare function jobs:current() as xs:string external;

(:~ Starts a query as a job, and gives its id. The options are `id`, `cache`, `start`, `interval`, `end`, `timeout`, `base-uri` and `log`. :)
declare function jobs:eval($query as xs:anyAtomicType) as xs:string external;

(:~ Starts a query as a job, and gives its id. The options are `id`, `cache`, `start`, `interval`, `end`, `timeout`, `base-uri` and `log`. :)
declare function jobs:eval($query as xs:anyAtomicType, $bindings as map(*)?) as xs:string external;

(:~ Starts a query as a job, and gives its id. The options are `id`, `cache`, `start`, `interval`, `end`, `timeout`, `base-uri` and `log`. :)
declare function jobs:eval($query as xs:anyAtomicType, $bindings as map(*)?, $options as map(*)?) as xs:string external;

(:~ Runs a query as a job, in a transaction of its own, and gives its result. :)
declare function jobs:execute($query as xs:anyAtomicType) as item()* external;

(:~ Runs a query as a job, in a transaction of its own, and gives its result. :)
declare function jobs:execute($query as xs:anyAtomicType, $bindings as map(*)?) as item()* external;

(:~ Whether the job has ended, or is not known. :)
declare function jobs:finished($id as xs:string) as xs:boolean external;

(:~ Like `jobs:eval`, for the query in a file. :)
declare function jobs:invoke($uri as xs:string) as xs:string external;

(:~ Like `jobs:eval`, for the query in a file. :)
declare function jobs:invoke($uri as xs:string, $bindings as map(*)?) as xs:string external;

(:~ Like `jobs:eval`, for the query in a file. :)
declare function jobs:invoke($uri as xs:string, $bindings as map(*)?, $options as map(*)?) as xs:string external;

(:~ The ids of the jobs that have not ended, or whose results are kept. :)
declare function jobs:list() as xs:string* external;

(:~ An element for each job, with its state and progress. :)
declare function jobs:list-details() as element(job)* external;

(:~ An element for each job, with its state and progress. :)
declare function jobs:list-details($id as xs:string?) as element(job)* external;

(:~ Stops a job, rolls it back, and forgets its result. :)
declare function jobs:remove($id as xs:string) as empty-sequence() external;

(:~ Stops a job, rolls it back, and forgets its result. :)
declare function jobs:remove($id as xs:string, $options as map(*)?) as empty-sequence() external;

(:~ The result of a job with the option `cache`, or its error. It can be had once, unless the option `keep` is set. :)
declare function jobs:result($id as xs:string) as item()* external;

(:~ The result of a job with the option `cache`, or its error. It can be had once, unless the option `keep` is set. :)
declare function jobs:result($id as xs:string, $options as map(*)?) as item()* external;

(:~ Stops a job, rolls it back, and forgets its result. :)
declare function jobs:stop($id as xs:string) as empty-sequence() external;

(:~ Stops a job, rolls it back, and forgets its result. :)
declare function jobs:stop($id as xs:string, $options as map(*)?) as empty-sequence() external;

(:~ Waits until the job has ended. :)
declare function jobs:wait($id as xs:string) as empty-sequence() external;
