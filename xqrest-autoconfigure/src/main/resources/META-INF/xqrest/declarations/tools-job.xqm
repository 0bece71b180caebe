(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace job = "http://basex.org/modules/job";

(:~ The variables of a job. :)
declare function job:bindings($id as xs:string) as map(*) external;

(:~ The id of the running job, or one that stands for the request. :)
declare function job:current() as xs:string external;

(:~ Starts a query as a job, and gives its id. The options are `id`, `cache`, `start`, `interval`, `end`, `timeout`, `base-uri` and `log`. :)
declare function job:eval($query as xs:anyAtomicType) as xs:string external;

(:~ Starts a query as a job, and gives its id. The options are `id`, `cache`, `start`, `interval`, `end`, `timeout`, `base-uri` and `log`. :)
declare function job:eval($query as xs:anyAtomicType, $bindings as map(*)?) as xs:string external;

(:~ Starts a query as a job, and gives its id. The options are `id`, `cache`, `start`, `interval`, `end`, `timeout`, `base-uri` and `log`. :)
declare function job:eval($query as xs:anyAtomicType, $bindings as map(*)?, $options as map(*)?) as xs:string external;

(:~ Runs a query as a job, in a transaction of its own, and gives its result. :)
declare function job:execute($query as xs:anyAtomicType) as item()* external;

(:~ Runs a query as a job, in a transaction of its own, and gives its result. :)
declare function job:execute($query as xs:anyAtomicType, $bindings as map(*)?) as item()* external;

(:~ Whether the job has ended, or is not known. :)
declare function job:finished($id as xs:string) as xs:boolean external;

(:~ The ids of the jobs that have not ended, or whose results are kept. :)
declare function job:list() as xs:string* external;

(:~ An element for each job, with its state and progress. :)
declare function job:list-details() as element(job)* external;

(:~ An element for each job, with its state and progress. :)
declare function job:list-details($id as xs:string?) as element(job)* external;

(:~ Stops a job, rolls it back, and forgets its result. :)
declare function job:remove($id as xs:string) as empty-sequence() external;

(:~ Stops a job, rolls it back, and forgets its result. :)
declare function job:remove($id as xs:string, $options as map(*)?) as empty-sequence() external;

(:~ The result of a job with the option `cache`, or its error. It can be had once, unless the option `keep` is set. :)
declare function job:result($id as xs:string) as item()* external;

(:~ The result of a job with the option `cache`, or its error. It can be had once, unless the option `keep` is set. :)
declare function job:result($id as xs:string, $options as map(*)?) as item()* external;

(:~ Waits until the job has ended. :)
declare function job:wait($id as xs:string) as empty-sequence() external;
