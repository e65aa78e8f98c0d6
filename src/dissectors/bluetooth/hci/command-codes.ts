import { codeTable } from './code-table.js';

/** Core Specification, Vol 4, Part E, section 7. */
export const commandCode = codeTable(`
0000 * No Operation
0401 5 Inquiry
0402 0 Inquiry Cancel
0403 9 Periodic Inquiry Mode
0404 0 Exit Periodic Inquiry Mode
0405 13 Create Connection
0406 3 Disconnect
0407 4 Add SCO Connection
0408 6 Create Connection Cancel
0409 7 Accept Connection Request
040a 7 Reject Connection Request
040b 22 Link Key Request Reply
040c 6 Link Key Request Negative Reply
040d 23 PIN Code Request Reply
040e 6 PIN Code Request Negative Reply
040f 4 Change Connection Packet Type
0411 2 Authentication Requested
0413 3 Set Connection Encryption
0415 2 Change Connection Link Key
0417 1 Link Key Selection
0419 10 Remote Name Request
041a 6 Remote Name Request Cancel
041b 2 Read Remote Supported Features
041c 3 Read Remote Extended Features
041d 2 Read Remote Version Information
041f 2 Read Clock Offset
0420 2 Read LMP Handle
0428 17 Setup Synchronous Connection
0429 21 Accept Synchronous Connection Request
042a 7 Reject Synchronous Connection Request
042b 9 IO Capability Request Reply
042c 6 User Confirmation Request Reply
042d 6 User Confirmation Request Negative Reply
042e 10 User Passkey Request Reply
042f 6 User Passkey Request Negative Reply
0430 38 Remote OOB Data Request Reply
0433 6 Remote OOB Data Request Negative Reply
0434 7 IO Capability Request Negative Reply
0435 * Create Physical Link
0436 * Accept Physical Link
0437 2 Disconnect Physical Link
0438 33 Create Logical Link
0439 33 Accept Logical Link
043a 2 Disconnect Logical Link
043b 2 Logical Link Cancel
043c 34 Flow Spec Modify
043d 59 Enhanced Setup Synchronous Connection
043e 63 Enhanced Accept Synchronous Connection Request
043f 9 Truncated Page
0440 6 Truncated Page Cancel
0441 11 Set Connectionless Peripheral Broadcast
0442 34 Set Connectionless Peripheral Broadcast Receive
0443 0 Start Synchronization Train
0444 12 Receive Synchronization Train
0445 70 Remote OOB Extended Data Request Reply
0801 6 Hold Mode
0803 10 Sniff Mode
0804 2 Exit Sniff Mode
0805 6 Park State
0806 2 Exit Park State
0807 20 QoS Setup
0809 2 Role Discovery
080b 7 Switch Role
080c 2 Read Link Policy Settings
080d 4 Write Link Policy Settings
080e 0 Read Default Link Policy Settings
080f 2 Write Default Link Policy Settings
0810 21 Flow Specification
0811 8 Sniff Subrating
0c01 8 Set Event Mask
0c03 0 Reset
0c05 * Set Event Filter
0c08 2 Flush
0c09 0 Read PIN Type
0c0a 1 Write PIN Type
0c0b 0 Create New Unit Key
0c0d 7 Read Stored Link Key
0c11 * Write Stored Link Key
0c12 7 Delete Stored Link Key
0c13 248 Write Local Name
0c14 0 Read Local Name
0c15 0 Read Connection Accept Timeout
0c16 2 Write Connection Accept Timeout
0c17 0 Read Page Timeout
0c18 2 Write Page Timeout
0c19 0 Read Scan Enable
0c1a 1 Write Scan Enable
0c1b 0 Read Page Scan Activity
0c1c 4 Write Page Scan Activity
0c1d 0 Read Inquiry Scan Activity
0c1e 4 Write Inquiry Scan Activity
0c1f 0 Read Authentication Enable
0c20 1 Write Authentication Enable
0c21 0 Read Encryption Mode
0c22 1 Write Encryption Mode
0c23 0 Read Class of Device
0c24 3 Write Class of Device
0c25 0 Read Voice Setting
0c26 2 Write Voice Setting
0c27 2 Read Automatic Flush Timeout
0c28 4 Write Automatic Flush Timeout
0c29 0 Read Num Broadcast Retransmissions
0c2a 1 Write Num Broadcast Retransmissions
0c2b 0 Read Hold Mode Activity
0c2c 1 Write Hold Mode Activity
0c2d 3 Read Transmit Power Level
0c2e 0 Read Synchronous Flow Control Enable
0c2f 1 Write Synchronous Flow Control Enable
0c31 1 Set Controller To Host Flow Control
0c33 7 Host Buffer Size
0c35 * Host Number of Completed Packets
0c36 2 Read Link Supervision Timeout
0c37 4 Write Link Supervision Timeout
0c38 0 Read Number of Supported IAC
0c39 0 Read Current IAC LAP
0c3a * Write Current IAC LAP
0c3b 0 Read Page Scan Period Mode
0c3c 1 Write Page Scan Period Mode
0c3d 0 Read Page Scan Mode
0c3e 1 Write Page Scan Mode
0c3f 10 Set AFH Host Channel Classification
0c42 0 Read Inquiry Scan Type
0c43 1 Write Inquiry Scan Type
0c44 0 Read Inquiry Mode
0c45 1 Write Inquiry Mode
0c46 0 Read Page Scan Type
0c47 1 Write Page Scan Type
0c48 0 Read AFH Channel Assessment Mode
0c49 1 Write AFH Channel Assessment Mode
0c51 0 Read Extended Inquiry Response
0c52 241 Write Extended Inquiry Response
0c53 2 Refresh Encryption Key
0c55 0 Read Simple Pairing Mode
0c56 1 Write Simple Pairing Mode
0c57 0 Read Local OOB Data
0c58 0 Read Inquiry Response TX Power Level
0c59 1 Write Inquiry Transmit Power Level
0c5a 0 Read Default Erroneous Data Reporting
0c5b 1 Write Default Erroneous Data Reporting
0c5f 3 Enhanced Flush
0c60 7 Send Keypress Notification
0c61 * Read Logical Link Accept Timeout
0c62 * Write Logical Link Accept Timeout
0c63 8 Set Event Mask Page 2
0c64 0 Read Location Data
0c65 5 Write Location Data
0c66 0 Read Flow Control Mode
0c67 1 Write Flow Control Mode
0c68 3 Read Enhanced Transmit Power Level
0c69 * Read Best Effort Flush Timeout
0c6a * Write Best Effort Flush Timeout
0c6b 2 Short Range Mode
0c6c 0 Read LE Host Supported
0c6d 2 Write LE Host Supported
0c6e * Set MWS Channel Parameters
0c6f * Set External Frame Configuration
0c70 * Set MWS Signaling
0c71 * Set MWS Transport Layer
0c72 * Set MWS Scan Frequency Table
0c73 * Set MWS Pattern Configuration
0c74 1 Set Reserved LT_ADDR
0c75 1 Delete Reserved LT_ADDR
0c76 * Set Connectionless Peripheral Broadcast Data
0c77 0 Read Synchronization Train Parameters
0c78 9 Write Synchronization Train Parameters
0c79 0 Read Secure Connections Host Support
0c7a 1 Write Secure Connections Host Support
0c7b 2 Read Authenticated Payload Timeout
0c7c 4 Write Authenticated Payload Timeout
0c7d 0 Read Local OOB Extended Data
0c7e 0 Read Extended Page Timeout
0c7f 2 Write Extended Page Timeout
0c80 0 Read Extended Inquiry Length
0c81 2 Write Extended Inquiry Length
0c82 2 Set Ecosystem Base Interval
0c83 * Configure Data Path
0c84 1 Set Min Encryption Key Size
1001 0 Read Local Version Information
1002 0 Read Local Supported Commands
1003 0 Read Local Supported Features
1004 1 Read Local Extended Features
1005 0 Read Buffer Size
1007 0 Read Country Code
1009 0 Read BD_ADDR
100a 0 Read Data Block Size
100b 0 Read Local Supported Codecs
100c 0 Read Local Simple Pairing Options
100d 0 Read Local Supported Codecs [v2]
100e 7 Read Local Supported Codec Capabilities
100f * Read Local Supported Controller Delay
1401 2 Read Failed Contact Counter
1402 2 Reset Failed Contact Counter
1403 2 Read Link Quality
1405 2 Read RSSI
1406 2 Read AFH Channel Map
1407 3 Read Clock
1408 2 Read Encryption Key Size
1409 0 Read Local AMP Info
140a 5 Read Local AMP ASSOC
140b * Write Remote AMP ASSOC
140c 0 Get MWS Transport Layer Configuration
140d 6 Set Triggered Clock Capture
1801 0 Read Loopback Mode
1802 1 Write Loopback Mode
1803 0 Enable Device Under Test Mode
1804 1 Write Simple Pairing Debug Mode
1807 * Enable AMP Receiver Reports
1808 * AMP Test End
1809 * AMP Test
180a * Write Secure Connections Test Mode
2001 8 LE Set Event Mask
2002 0 LE Read Buffer Size
2003 0 LE Read Local Supported Features
2005 6 LE Set Random Address
2006 15 LE Set Advertising Parameters
2007 0 LE Read Advertising Physical Channel TX Power
2008 32 LE Set Advertising Data
2009 32 LE Set Scan Response Data
200a 1 LE Set Advertising Enable
200b 7 LE Set Scan Parameters
200c 2 LE Set Scan Enable
200d 25 LE Create Connection
200e 0 LE Create Connection Cancel
200f 0 LE Read Filter Accept List Size
2010 0 LE Clear Filter Accept List
2011 7 LE Add Device To Filter Accept List
2012 7 LE Remove Device From Filter Accept List
2013 14 LE Connection Update
2014 5 LE Set Host Channel Classification
2015 2 LE Read Channel Map
2016 2 LE Read Remote Features
2017 32 LE Encrypt
2018 0 LE Rand
2019 28 LE Enable Encryption
201a 18 LE Long Term Key Request Reply
201b 2 LE Long Term Key Request Negative Reply
201c 0 LE Read Supported States
201d 1 LE Receiver Test
201e 3 LE Transmitter Test
201f 0 LE Test End
2020 14 LE Remote Connection Parameter Request Reply
2021 3 LE Remote Connection Parameter Request Negative Reply
2022 6 LE Set Data Length
2023 0 LE Read Suggested Default Data Length
2024 4 LE Write Suggested Default Data Length
2025 0 LE Read Local P-256 Public Key
2026 64 LE Generate DHKey
2027 39 LE Add Device To Resolving List
2028 7 LE Remove Device From Resolving List
2029 0 LE Clear Resolving List
202a 0 LE Read Resolving List Size
202b 7 LE Read Peer Resolvable Address
202c 7 LE Read Local Resolvable Address
202d 1 LE Set Address Resolution Enable
202e 2 LE Set Resolvable Private Address Timeout
202f 0 LE Read Maximum Data Length
2030 2 LE Read PHY
2031 3 LE Set Default PHY
2032 7 LE Set PHY
2033 3 LE Receiver Test [v2]
2034 4 LE Transmitter Test [v2]
2035 7 LE Set Advertising Set Random Address
2036 25 LE Set Extended Advertising Parameters
2037 * LE Set Extended Advertising Data
2038 * LE Set Extended Scan Response Data
2039 * LE Set Extended Advertising Enable
203a 0 LE Read Maximum Advertising Data Length
203b 0 LE Read Number of Supported Advertising Sets
203c 1 LE Remove Advertising Set
203d 0 LE Clear Advertising Sets
203e 7 LE Set Periodic Advertising Parameters
203f * LE Set Periodic Advertising Data
2040 2 LE Set Periodic Advertising Enable
2041 * LE Set Extended Scan Parameters
2042 6 LE Set Extended Scan Enable
2043 * LE Extended Create Connection
2044 14 LE Periodic Advertising Create Sync
2045 0 LE Periodic Advertising Create Sync Cancel
2046 2 LE Periodic Advertising Terminate Sync
2047 8 LE Add Device To Periodic Advertiser List
2048 8 LE Remove Device From Periodic Advertiser List
2049 0 LE Clear Periodic Advertiser List
204a 0 LE Read Periodic Advertiser List Size
204b 0 LE Read Transmit Power
204c 0 LE Read RF Path Compensation
204d 4 LE Write RF Path Compensation
204e 8 LE Set Privacy Mode
204f * LE Receiver Test [v3]
2050 * LE Transmitter Test [v3]
2051 * LE Set Connectionless CTE Transmit Parameters
2052 * LE Set Connectionless CTE Transmit Enable
2053 * LE Set Connectionless IQ Sampling Enable
2054 * LE Set Connection CTE Receive Parameters
2055 * LE Set Connection CTE Transmit Parameters
2056 * LE Connection CTE Request Enable
2057 * LE Connection CTE Response Enable
2058 * LE Read Antenna Information
2059 3 LE Set Periodic Advertising Receive Enable
205a 6 LE Periodic Advertising Sync Transfer
205b 5 LE Periodic Advertising Set Info Transfer
205c 8 LE Set Periodic Advertising Sync Transfer Parameters
205d 6 LE Set Default Periodic Advertising Sync Transfer Parameters
205e * LE Generate DHKey [v2]
205f * LE Modify Sleep Clock Accuracy
2060 0 LE Read Buffer Size [v2]
2061 2 LE Read ISO Tx Sync
2062 * LE Set CIG Parameters
2063 * LE Set CIG Parameters Test
2064 * LE Create CIS
2065 * LE Remove CIG
2066 2 LE Accept CIS Request
2067 3 LE Reject CIS Request
2068 * LE Create BIG
2069 * LE Create BIG Test
206a 2 LE Terminate BIG
206b * LE BIG Create Sync
206c 1 LE BIG Terminate Sync
206d 2 LE Request Peer SCA
206e * LE Setup ISO Data Path
206f 3 LE Remove ISO Data Path
2070 * LE ISO Transmit Test
2071 * LE ISO Receive Test
2072 * LE ISO Read Test Counters
2073 * LE ISO Test End
2074 2 LE Set Host Feature
2075 * LE Read ISO Link Quality
2076 * LE Enhanced Read Transmit Power Level
2077 * LE Read Remote Transmit Power Level
2078 * LE Set Path Loss Reporting Parameters
2079 * LE Set Path Loss Reporting Enable
207a * LE Set Transmit Power Reporting Enable
207b * LE Transmitter Test [v4]
207c * LE Set Data Related Address Changes
207d * LE Set Default Subrate
207e * LE Subrate Request
207f 27 LE Set Extended Advertising Parameters [v2]
2082 * LE Set Periodic Advertising Subevent Data
2083 * LE Set Periodic Advertising Response Data
2084 * LE Set Periodic Sync Subevent
2085 * LE Extended Create Connection [v2]
2086 12 LE Set Periodic Advertising Parameters [v2]
`);
