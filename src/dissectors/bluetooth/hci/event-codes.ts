import { codeTable } from './code-table.js';

/** Core Specification, Vol 4, Part E, section 7.7. */
export const eventCode = codeTable(`
01 1 Inquiry Complete
02 * Inquiry Result
03 11 Connection Complete
04 10 Connection Request
05 4 Disconnection Complete
06 3 Authentication Complete
07 255 Remote Name Request Complete
08 4 Encryption Change
09 3 Change Connection Link Key Complete
0a 4 Link Key Type Changed
0b 11 Read Remote Supported Features Complete
0c 8 Read Remote Version Information Complete
0d 21 QoS Setup Complete
0e * Command Complete
0f 4 Command Status
10 1 Hardware Error
11 2 Flush Occurred
12 8 Role Change
13 * Number of Completed Packets
14 6 Mode Change
15 * Return Link Keys
16 6 PIN Code Request
17 6 Link Key Request
18 23 Link Key Notification
19 * Loopback Command
1a 1 Data Buffer Overflow
1b 3 Max Slots Change
1c 5 Read Clock Offset Complete
1d 5 Connection Packet Type Changed
1e 2 QoS Violation
1f 7 Page Scan Mode Change
20 7 Page Scan Repetition Mode Change
21 22 Flow Specification Complete
22 * Inquiry Result with RSSI
23 13 Read Remote Extended Features Complete
2c 17 Synchronous Connection Complete
2d 9 Synchronous Connection Changed
2e 11 Sniff Subrating
2f 255 Extended Inquiry Result
30 3 Encryption Key Refresh Complete
31 6 IO Capability Request
32 9 IO Capability Response
33 10 User Confirmation Request
34 6 User Passkey Request
35 6 Remote OOB Data Request
36 7 Simple Pairing Complete
38 4 Link Supervision Timeout Changed
39 2 Enhanced Flush Complete
3b 10 User Passkey Notification
3c 7 Keypress Notification
3d 14 Remote Host Supported Features Notification
3e * LE Meta
40 2 Physical Link Complete
41 1 Channel Selected
42 3 Disconnect Physical Link Complete
43 2 Physical Link Loss Early Warning
44 1 Physical Link Recovery
45 5 Logical Link Complete
46 4 Disconnect Logical Link Complete
47 3 Flow Specification Modify Complete
48 * Number of Completed Data Blocks
49 * AMP Start Test
4a * AMP Test End
4b * AMP Receiver Report
4c 3 Short Range Mode Change Complete
4d 2 AMP Status Change
4e 9 Triggered Clock Capture
4f 1 Synchronization Train Complete
50 29 Synchronization Train Received
51 * Connectionless Peripheral Broadcast Receive
52 7 Connectionless Peripheral Broadcast Timeout
53 7 Truncated Page Complete
54 0 Peripheral Page Response Timeout
55 10 Connectionless Peripheral Broadcast Channel Map Change
56 4 Inquiry Response Notification
57 2 Authenticated Payload Timeout Expired
58 * SAM Status Change
59 5 Encryption Change [v2]
`);

/** Section 7.7.65. A size includes the subevent code. */
export const subeventCode = codeTable(`
01 19 LE Connection Complete
02 * LE Advertising Report
03 10 LE Connection Update Complete
04 12 LE Read Remote Features Complete
05 13 LE Long Term Key Request
06 11 LE Remote Connection Parameter Request
07 11 LE Data Length Change
08 66 LE Read Local P-256 Public Key Complete
09 34 LE Generate DHKey Complete
0a 31 LE Enhanced Connection Complete
0b * LE Directed Advertising Report
0c 6 LE PHY Update Complete
0d * LE Extended Advertising Report
0e 16 LE Periodic Advertising Sync Established
0f * LE Periodic Advertising Report
10 3 LE Periodic Advertising Sync Lost
11 1 LE Scan Timeout
12 6 LE Advertising Set Terminated
13 9 LE Scan Request Received
14 4 LE Channel Selection Algorithm
15 * LE Connectionless IQ Report
16 * LE Connection IQ Report
17 * LE CTE Request Failed
18 * LE Periodic Advertising Sync Transfer Received
19 * LE CIS Established
1a * LE CIS Request
1b * LE Create BIG Complete
1c * LE Terminate BIG Complete
1d * LE BIG Sync Established
1e * LE BIG Sync Lost
1f * LE Request Peer SCA Complete
20 * LE Path Loss Threshold
21 * LE Transmit Power Reporting
22 * LE BIGInfo Advertising Report
23 * LE Subrate Change
24 * LE Periodic Advertising Sync Established [v2]
25 * LE Periodic Advertising Report [v2]
26 * LE Periodic Advertising Sync Transfer Received [v2]
27 * LE Periodic Advertising Subevent Data Request
28 * LE Periodic Advertising Response Report
29 * LE Enhanced Connection Complete [v2]
`);

/** Core Specification, Vol 1, Part F. */
export const statusCode = codeTable(`
00 * Success
01 * Unknown HCI Command
02 * Unknown Connection Identifier
03 * Hardware Failure
04 * Page Timeout
05 * Authentication Failure
06 * PIN or Key Missing
07 * Memory Capacity Exceeded
08 * Connection Timeout
09 * Connection Limit Exceeded
0a * Synchronous Connection Limit To A Device Exceeded
0b * Connection Already Exists
0c * Command Disallowed
0d * Connection Rejected due to Limited Resources
0e * Connection Rejected due To Security Reasons
0f * Connection Rejected due to Unacceptable BD_ADDR
10 * Connection Accept Timeout Exceeded
11 * Unsupported Feature or Parameter Value
12 * Invalid HCI Command Parameters
13 * Remote User Terminated Connection
14 * Remote Device Terminated Connection due to Low Resources
15 * Remote Device Terminated Connection due to Power Off
16 * Connection Terminated by Local Host
17 * Repeated Attempts
18 * Pairing Not Allowed
19 * Unknown LMP PDU
1a * Unsupported Remote Feature
1b * SCO Offset Rejected
1c * SCO Interval Rejected
1d * SCO Air Mode Rejected
1e * Invalid LMP/LL Parameters
1f * Unspecified Error
20 * Unsupported LMP/LL Parameter Value
21 * Role Change Not Allowed
22 * LMP/LL Response Timeout
23 * LMP Error Transaction Collision/LL Procedure Collision
24 * LMP PDU Not Allowed
25 * Encryption Mode Not Acceptable
26 * Link Key cannot be Changed
27 * Requested QoS Not Supported
28 * Instant Passed
29 * Pairing with Unit Key Not Supported
2a * Different Transaction Collision
2c * QoS Unacceptable Parameter
2d * QoS Rejected
2e * Channel Classification Not Supported
2f * Insufficient Security
30 * Parameter Out Of Mandatory Range
32 * Role Switch Pending
34 * Reserved Slot Violation
35 * Role Switch Failed
36 * Extended Inquiry Response Too Large
37 * Secure Simple Pairing Not Supported By Host
38 * Host Busy - Pairing
39 * Connection Rejected due to No Suitable Channel Found
3a * Controller Busy
3b * Unacceptable Connection Parameters
3c * Advertising Timeout
3d * Connection Terminated due to MIC Failure
3e * Connection Failed to be Established
3f * MAC Connection Failed
40 * Coarse Clock Adjustment Rejected
41 * Type0 Submap Not Defined
42 * Unknown Advertising Identifier
43 * Limit Reached
44 * Operation Cancelled by Host
45 * Packet Too Long
46 * Too Late
47 * Too Early
`);
