(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace scheduler = "http://exist-db.org/xquery/scheduler";

(:~ Removes a job, and stops it if it is running. :)
declare function scheduler:delete-scheduled-job($name as xs:string) as xs:boolean external;

(:~ Describes the jobs of this instance that have not ended. :)
declare function scheduler:get-scheduled-jobs() as document-node() external;

(:~ Keeps a job from beginning another run. :)
declare function scheduler:pause-scheduled-job($name as xs:string) as xs:boolean external;

(:~ Lets a paused job go on. :)
declare function scheduler:resume-scheduled-job($name as xs:string) as xs:boolean external;

(:~ Runs a main module by a cron expression of Quartz. Gives false if the name is in use. :)
declare function scheduler:schedule-xquery-cron-job($query as xs:string, $cron as xs:string, $name as xs:string) as xs:boolean external;

(:~ Runs a main module by a cron expression of Quartz. Gives false if the name is in use. :)
declare function scheduler:schedule-xquery-cron-job($query as xs:string, $cron as xs:string, $name as xs:string, $parameters as element()?) as xs:boolean external;

(:~ Runs a main module by a cron expression of Quartz. Gives false if the name is in use. :)
declare function scheduler:schedule-xquery-cron-job($query as xs:string, $cron as xs:string, $name as xs:string, $parameters as element()?, $unschedule as xs:boolean) as xs:boolean external;

(:~ Runs a main module after a delay, and repeats it so often; for ever with -1. Gives false if the name is in use. :)
declare function scheduler:schedule-xquery-periodic-job($query as xs:string, $period as xs:integer, $name as xs:string, $parameters as element()?, $delay as xs:integer, $repeat as xs:integer) as xs:boolean external;

(:~ Runs a main module after a delay, and repeats it so often; for ever with -1. Gives false if the name is in use. :)
declare function scheduler:schedule-xquery-periodic-job($query as xs:string, $period as xs:integer, $name as xs:string, $parameters as element()?, $delay as xs:integer, $repeat as xs:integer, $unschedule as xs:boolean) as xs:boolean external;
